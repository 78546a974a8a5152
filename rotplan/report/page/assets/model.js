// The plan as objects. A train has a leg for each of its units; a row is one unit's period, drawn as bars.
// The scripts are joined into one module, in the order of SCRIPTS in page/__init__.py.

const DAY = 1440;
const DAY_NAMES = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

const byId = (id) => document.getElementById(id);
const modulo = (value, base) => ((value % base) + base) % base;
const clamp = (value, low, high) => Math.max(low, Math.min(value, high));
const twoDigits = (value) => String(value).padStart(2, "0");
const figure = (value) => value.toLocaleString("en", { maximumFractionDigits: 1 });
const counted = (count, noun) => `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;

const plan = JSON.parse(byId("plan-data").textContent);
const PERIOD = plan.days * DAY;
const WEEKLY = plan.days > 1;

const clock = (time) => `${twoDigits(Math.floor(modulo(time, DAY) / 60))}:${twoDigits(modulo(time, 60))}`;
const shortDay = (day) => DAY_NAMES[modulo(day, 7)].slice(0, 3);
const moment = (time) => (WEEKLY ? `${shortDay(Math.floor(time / DAY))} ${clock(time)}` : clock(time));

function readTrain([kind, name, from, to, minutes, km, formation, line, day, seatsNeeded, seatsMissing, dual]) {
  const id = typeof day === "number" ? `${name}/${shortDay(day)}` : name;
  return { kind, name, id, from, to, minutes, km, formation, line, seatsNeeded, seatsMissing, dual, legs: [] };
}

/** Cut a rotation into a row for each period. Times in a row count from its Monday's midnight. */
function readRotation({ type, numbers, trains: own, starts }, rotation) {
  const units = numbers.length / plan.days;
  const rows = Array.from({ length: units }, (_, unit) => ({
    type,
    rotation,
    numbers: numbers.slice(unit * plan.days, (unit + 1) * plan.days),
    bars: [],
  }));
  rows.forEach((row, unit) => (row.next = rows[(unit + 1) % units]));
  const legs = own.map((index, place) => ({ train: trains[index], type, start: starts[place] }));
  legs.forEach((leg, place) => {
    leg.end = leg.start + leg.train.minutes;
    leg.before = legs.at(place - 1);
    leg.after = legs[(place + 1) % legs.length];
    leg.wait = Math.max(leg.after.start + (place + 1 === legs.length ? units * PERIOD : 0) - leg.end, 0);
    leg.train.legs.push(leg);
    let period = Math.floor((leg.start - plan.dayStart) / PERIOD);
    do {
      const row = rows[modulo(period, units)];
      const bar = { leg, row, start: leg.start - period * PERIOD, end: leg.end - period * PERIOD };
      row.bars.push(bar);
      leg.bar ??= bar;
      period += 1;
    } while (period * PERIOD + plan.dayStart < leg.end);
  });
  for (const row of rows) {
    row.bars.sort((one, other) => one.start - other.start);
  }
  // A unit that stands for a whole period is where the last row with work left it.
  let station = rows.findLast((row) => row.bars.length).bars.at(-1).leg.train.to;
  for (const row of rows) {
    row.station = station;
    station = row.bars.at(-1)?.leg.train.to ?? station;
  }
  return rows;
}

const trains = plan.trains.map(readTrain);
const allRows = plan.rotations.flatMap(readRotation);

const dayOf = (bar) => Math.max(Math.floor((bar.start - plan.dayStart) / DAY), 0);
const unitName = (row, day) => `${plan.types[row.type].name} ${row.numbers[day]}`;
const nextNumber = (row, day) => row.numbers[day + 1] ?? row.next.numbers[0];
const isCoupled = (train) => train.kind !== "maintenance" && train.legs.length > 1;

/** Make an element. Strings among the children become text, never markup. */
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}
