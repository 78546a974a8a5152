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
const DATED = Boolean(plan.horizon);
const PERIOD = DATED ? plan.horizon.end : plan.days * DAY;
const WEEKLY = !DATED && plan.days > 1;
const NAMED_DAYS = DATED || WEEKLY;

const clock = (time) => `${twoDigits(Math.floor(modulo(time, DAY) / 60))}:${twoDigits(modulo(time, 60))}`;
const dateOf = (day) => new Date(Date.parse(plan.horizon.first) + day * DAY * 60_000);
const weekday = (day) => DAY_NAMES[modulo(DATED ? dateOf(day).getUTCDay() - 1 : day, 7)];
const dayKey = (day) => (DATED ? dateOf(day).toISOString().slice(0, 10) : weekday(day).slice(0, 3));
const shortDay = (day) => (DATED ? `${weekday(day).slice(0, 3)} ${dayKey(day)}` : dayKey(day));
const dayTitle = (day) => (DATED ? shortDay(day) + (plan.horizon.holidays.includes(day) ? ", holiday" : "") : weekday(day));
const moment = (time) => (NAMED_DAYS ? `${shortDay(Math.floor(time / DAY))} ${clock(time)}` : clock(time));
const DAY_KEYS = Array.from({ length: plan.days }, (_, day) => dayKey(day));

function readTrain([kind, name, from, to, minutes, km, formation, line, day, seatsNeeded, seatsMissing, dual], index) {
  const id = typeof day === "number" ? `${name}/${DAY_KEYS[day]}` : name;
  const train = { kind, name, id, from, to, minutes, km, formation, line, seatsNeeded, seatsMissing, dual, legs: [] };
  train.faults = plan.faults[index];
  train.couplings = plan.couplings[index];
  train.consists = plan.consists?.[plan.consistOf[index]];
  return train;
}

function readLegs({ type, trains: own, starts, positions }) {
  return own.map((index, place) => {
    const [train, start] = [trains[index], starts[place]];
    const leg = { train, type, start, end: start + train.minutes, position: positions[place] };
    train.legs.push(leg);
    return leg;
  });
}

/** A unit of a dated plan is one row. Only a named vehicle, which has `ready`, stands before and after its legs. */
function readVehicle(vehicle, number) {
  const { type, name, rotation, station, ready, bookings } = vehicle;
  const legs = readLegs(vehicle);
  legs.forEach((leg, place) => {
    [leg.before, leg.after] = [legs[place - 1], legs[place + 1]];
    leg.wait = Math.max((leg.after?.start ?? (ready === null ? 0 : PERIOD)) - leg.end, 0);
  });
  const booked = bookings.map(([at, start, end]) => {
    const leg = { train: { kind: "booking", name: "Booked", from: at, to: at }, type, start, end };
    leg.train.legs = [leg];
    return leg;
  });
  const row = { type, rotation, name, number, station, ready, leaves: legs[0]?.start ?? PERIOD };
  row.bars = [...legs, ...booked].map((leg) => (leg.bar = { leg, row, start: leg.start, end: leg.end }));
  row.bars.sort((one, other) => one.start - other.start);
  return row;
}

/** Cut a rotation into a row for each period. Times in a row count from its Monday's midnight. */
function readRotation(stored, rotation) {
  const { type, numbers, names } = stored;
  const units = numbers.length / plan.days;
  const rows = Array.from({ length: units }, (_, unit) => ({
    type,
    rotation,
    numbers: numbers.slice(unit * plan.days, (unit + 1) * plan.days),
    names: names.slice(unit * plan.days, (unit + 1) * plan.days),
    bars: [],
  }));
  rows.forEach((row, unit) => (row.next = rows[(unit + 1) % units]));
  const legs = readLegs(stored);
  legs.forEach((leg, place) => {
    leg.before = legs.at(place - 1);
    leg.after = legs[(place + 1) % legs.length];
    leg.wait = Math.max(leg.after.start + (place + 1 === legs.length ? units * PERIOD : 0) - leg.end, 0);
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
const allRows = DATED ? plan.vehicles.map(readVehicle) : plan.rotations.flatMap(readRotation);

const dayOf = (bar) => clamp(Math.floor((bar.start - plan.dayStart) / DAY), 0, plan.days - 1);
const unitName = (row, day) => row.name ?? row.names[day];
const unitNumber = (row, day) => row.number ?? row.numbers[day];
const moves = (train) => train.kind === "trip" || train.kind === "empty";
const isCoupled = (train) => moves(train) && train.legs.length > 1;

/** The next day's diagram, or with dates where the unit is in the night. */
function whatFollows(row, day) {
  if (!DATED) return row.names[day + 1] ?? row.next.names[0];
  const night = (day + 1) * DAY + 180;
  const last = row.bars.findLast((bar) => bar.start <= night);
  if (!last) return row.ready === null ? "" : plan.stations[row.station].name;
  return (last.end > night && moves(last.leg.train) ? "to " : "") + plan.stations[last.leg.train.to].name;
}

/** A train from side a to side b. `unit` makes what stands for each of its units. */
function consistParts([heading, cars], unit) {
  const units = cars.map(([type, position, end]) =>
    unit(`${end === "a" ? "●" : ""}${plan.types[type].name}${end === "b" ? "●" : ""}`, position),
  );
  return heading === "a" ? ["◄", ...units] : [...units, "►"];
}

const consistText = (consist, own) => consistParts(consist, (text, at) => (at === own ? `[${text}]` : `(${text})`)).join("");

/** Make an element. Strings among the children become text, never markup. */
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}
