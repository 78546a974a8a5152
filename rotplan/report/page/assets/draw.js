// Drawing the rows that are in view. A label is drawn only where it has room.

const AXIS = 26;
const ROW = plan.consists ? 50 : 38;
const BAR_TOP = 5;
const BAR = 18;

function colourOf(train, colouring) {
  if (train.kind !== "trip") return plan.colours[train.kind];
  return colouring.colours[train[colouring.by]] ?? plan.colours.other;
}

function drawChart(chart) {
  const { pen, scale, rows, filters } = chart;
  pen.begin();
  const first = Math.floor(chart.box.scrollTop / ROW);
  const shown = rows.slice(first, first + Math.ceil(pen.height / ROW) + 1);
  const tops = shown.map((_, place) => chart.topOf(first + place));
  const days = daysInView(chart);
  const chosen = new Set(chart.selected?.leg.train.legs.map((leg) => leg.bar.row));
  shown.forEach((row, place) => {
    if (chosen.has(row)) pen.box(0, tops[place], pen.width, ROW, "#fff6dd");
    const lastOfType = rows[first + place + 1]?.type !== row.type;
    pen.box(0, tops[place] + ROW - 1, pen.width, 1, lastOfType ? "#aab2bd" : TINT);
  });
  drawGrid(pen, scale, AXIS, pen.height);
  shown.forEach((row, place) => {
    const bars = row.bars.filter((bar) => bar.end >= scale.from && bar.start < scale.to);
    for (const bar of bars) drawBar(chart, bar, tops[place] + BAR_TOP);
    drawTrainNames(chart, bars, tops[place] + BAR_TOP + BAR / 2);
    drawStations(chart, row, bars, tops[place] + BAR_TOP + BAR + 7);
    drawConsists(chart, bars, tops[place] + BAR_TOP + BAR + 19);
    drawNumbers(chart, row, days, tops[place] + BAR_TOP + BAR / 2);
  });
  if (!rows.length) pen.text("No unit matches.", scale.left + 8, AXIS + ROW / 2, FONTS.normal, MUTED);
  pen.box(0, 0, pen.width, AXIS, TINT);
  pen.box(0, AXIS - 1, pen.width, 1, RULE);
  pen.text(DATED ? "Vehicle" : WEEKLY ? shortDay(days.first) : "Diagram", 8, AXIS / 2, FONTS.bold, MUTED);
  pen.text(DATED ? "Night" : "Next", scale.right + 10, AXIS / 2, FONTS.bold, MUTED);
  drawTimes(pen, scale, AXIS / 2, filters.day === ANY);
}

/** The rotation days whose numbers the rows show: that of the selected train or the first, and the last. */
function daysInView({ from, to, selected, filters }) {
  const day = (time) => clamp(Math.floor((time - plan.dayStart) / DAY), 0, plan.days - 1);
  return { first: selected && filters.day === ANY ? dayOf(selected) : day(from + 0.5), last: day(to - 0.5) };
}

function drawNumbers({ pen, scale }, row, days, middle) {
  pen.text(pen.fit(unitName(row, days.first), FONTS.bold, scale.left - 12), 8, middle, FONTS.bold, INK);
  const next = pen.fit(whatFollows(row, days.last), FONTS.normal, pen.width - scale.right - 12);
  pen.text(next, scale.right + 10, middle, FONTS.normal, MUTED);
}

/** Under each train that could stand another way, how it leaves. */
function drawConsists({ pen, scale }, bars, middle) {
  let free = scale.left;
  for (const bar of bars) {
    const leaving = bar.leg.train.consists?.[0];
    if (!leaving || (leaving[1].length === 1 && !leaving[1][0][2])) continue;
    const text = consistText(leaving, bar.leg.position);
    const [{ left, width }, needed] = [extentOf(bar, scale), pen.measure(text, FONTS.small)];
    const from = left + (width - needed) / 2;
    if (from < free || from + needed > scale.right || needed > 3 * width) continue;
    pen.text(text, from, middle, FONTS.small, INK);
    free = from + needed + 4;
  }
}

function extentOf(bar, scale) {
  const left = Math.max(scale.x(bar.start), scale.left);
  const full = Math.min(scale.x(bar.end), scale.right) - left;
  return { left, width: Math.max(full > 4 ? full - 1 : full, 1) };
}

const isFaint = ({ filters, selected }, train) => train !== selected?.leg.train && !filters.passes(train);

function drawBar(chart, bar, top) {
  const { pen, scale, colouring, selected, cursor } = chart;
  const { train } = bar.leg;
  const { left, width } = extentOf(bar, scale);
  const inset = train.kind === "empty" ? 3 : 0;
  pen.context.globalAlpha = isFaint(chart, train) ? 0.22 : 1;
  pen.box(left, top + inset, width, BAR - 2 * inset, colourOf(train, colouring));
  if (isCoupled(train)) pen.box(left, top + BAR - 2, width, 3, INK);
  pen.context.globalAlpha = 1;
  if (train.faults) pen.frame(left, top, width, BAR, ALARM);
  if (train === selected?.leg.train) pen.frame(left - 1, top - 1, width + 2, BAR + 2, INK);
  if (bar === cursor) pen.frame(left - 3, top - 3, width + 6, BAR + 6, FOCUS);
}

/** A name stands in its bar; a trip's may else stand beside it, or be shortened. */
function drawTrainNames(chart, bars, middle) {
  const { pen, scale } = chart;
  let free = scale.left;
  bars.forEach((bar, place) => {
    const { train } = bar.leg;
    const { left, width } = extentOf(bar, scale);
    const roomBefore = left - free;
    const roomAfter = Math.min(scale.x(bars[place + 1]?.start ?? Infinity), scale.right) - left - width;
    free = left + width;
    const colour = isFaint(chart, train) ? MUTED : train.kind === "trip" ? "#000" : "#fff";
    const fonts = train.kind === "empty" ? [FONTS.small] : [FONTS.normal, FONTS.small];
    for (const label of train.kind === "maintenance" ? ["Maintenance", "M"] : train.faults ? [`! ${train.name}`, train.name] : [train.name]) {
      const font = fonts.find((each) => pen.measure(label, each) + 1 < width);
      if (font) return pen.text(label, left + (width - pen.measure(label, font)) / 2, middle, font, colour);
    }
    if (train.kind !== "trip" || width < 8) return;
    const needed = pen.measure(train.name, FONTS.small) + 2;
    if (needed + 8 <= roomAfter) {
      pen.text(train.name, free + 2, middle, FONTS.small, colour);
      free += needed;
    } else if (needed + 8 <= roomBefore) {
      pen.text(train.name, left - needed, middle, FONTS.small, colour);
    } else if (width > 50) {
      pen.text(pen.fit(train.name, FONTS.small, width - 4), left + 2, middle, FONTS.small, colour);
    }
  });
}

/** The pixels a minute from which most trips are long enough for their destination's "name" or "code". */
function zoomFor(pen, label) {
  const trips = trains.filter((train) => train.kind === "trip");
  const needs = trips.map((train) => pen.measure(plan.stations[train.to][label], FONTS.small) / train.minutes);
  return needs.sort((one, other) => one - other)[Math.floor(needs.length * 0.7)] ?? 0;
}

/** Name each place where the unit stops: in full, or else by its code. */
function drawStations({ pen, scale, namesFrom, codesFrom }, row, bars, middle) {
  if (!bars.some((bar) => moves(bar.leg.train))) {
    if (bars.length) return pen.text(pen.fit(stationName(bars[0].leg.train.to), FONTS.small, 200), scale.left + 6, middle, FONTS.small, MUTED);
    if (row.ready === null && scale.from < row.leaves) return;
    const station = row.bars.findLast((bar) => bar.end < scale.from)?.leg.train.to ?? row.station;
    const label = pen.fit(`stands at ${plan.stations[station].name}`, FONTS.small, scale.right - scale.left - 12);
    return pen.text(label, scale.left + 6, middle - 14, FONTS.small, MUTED);
  }
  let free = scale.left + 2;
  for (const { station, x, from, to, stay } of stopsOf(bars, scale)) {
    if (x < scale.left || x > scale.right || (scale.perMinute < codesFrom && stay < 24)) continue;
    const { name, code } = plan.stations[station];
    for (const [label, spill] of scale.perMinute >= namesFrom ? [[name, 0], [code, 8]] : [[code, 8]]) {
      const width = pen.measure(label, FONTS.small);
      const [low, high] = [Math.max(from + 2 - spill, free), Math.min(to - 2 + spill, scale.right) - width];
      if (low > high) continue;
      const left = clamp(x - width / 2, low, high);
      pen.text(label, left, middle, FONTS.small, MUTED);
      free = left + width + 4;
      break;
    }
  }
}

/** Each stop with its room, from the middle of one bar to that of the next. A long stay counts twice. */
function stopsOf(bars, scale) {
  const stops = [];
  let arrival = -Infinity;
  for (const { leg, start, end } of bars.filter((bar) => moves(bar.leg.train))) {
    const departure = scale.x(start);
    const middle = scale.x((start + end) / 2);
    const between = (arrival + departure) / 2;
    if (departure - arrival > 220 || arrival < scale.left || stops.at(-1).station !== leg.train.from) {
      if (stops.length) stops.at(-1).to = between;
      stops.push({ station: leg.train.from, x: departure, from: between, to: middle });
    } else {
      Object.assign(stops.at(-1), { x: between, to: middle, stay: departure - arrival });
    }
    arrival = scale.x(end);
    stops.push({ station: leg.train.to, x: arrival, from: middle, to: Infinity });
  }
  return stops;
}

function drawLegend(colouring) {
  const used = new Set(trains.map((train) => colourOf(train, colouring)));
  const { other, empty, maintenance } = plan.colours;
  const fixed = [[`Other ${colouring.by}s`, other], ["Empty run", empty], ["Maintenance", maintenance]];
  const entries = [...colouring.legend, ...fixed.filter(([, colour]) => used.has(colour))];
  const items = entries.map(([name, colour]) => element("li", {}, element("i", { style: `background:${colour}` }), name));
  if (trains.some(isCoupled)) items.push(element("li", {}, element("i", { className: "coupled" }), "Coupled"));
  if (plan.vehicles?.some((each) => each.bookings.length)) {
    items.push(element("li", {}, element("i", { style: `background:${plan.colours.booking}` }), "Booked"));
  }
  if (trains.some((train) => train.faults)) items.push(element("li", {}, element("i", { className: "broken" }), "Broken rule"));
  byId("legend").replaceChildren(...items);
}

function drawStationKey() {
  const coded = plan.stations.filter(({ name, code }) => name !== code);
  const key = coded.map(({ name, code }) => `${code} ${name}`).join(" · ");
  byId("codes").textContent = key.length <= 500 ? key : "The list Stations, below, spells out the codes.";
}
