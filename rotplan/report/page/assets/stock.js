// The units that stand at one station over the period. Those in a workshop do not count.

/** Each minute at which a station's stock changes, with the units of each type from then on. */
function stockAt(station) {
  const changes = new Map();
  const change = (time, type, units) => {
    if (!changes.has(time)) changes.set(time, plan.types.map(() => 0));
    changes.get(time)[type] += units;
  };
  change(0, 0, 0);
  const stays = trains.flatMap((train) => (train.to === station ? train.legs : []));
  for (const { type, station: first, ready, leaves } of DATED ? allRows : []) {
    if (first === station && ready !== null && ready < leaves) stays.push({ type, end: ready, wait: leaves - ready });
  }
  for (const { type, end, wait } of stays) {
    change(0, type, Math.floor((end + wait) / PERIOD) - Math.floor(end / PERIOD));
    change(modulo(end, PERIOD), type, 1);
    change(modulo(end + wait, PERIOD), type, -1);
  }
  let counts = plan.types.map(() => 0);
  const times = [...changes.keys()].sort((one, other) => one - other);
  return times.map((time) => {
    counts = counts.map((count, type) => count + changes.get(time)[type]);
    const units = counts.reduce((sum, count) => sum + count);
    const metres = counts.reduce((sum, count, type) => sum + count * plan.types[type].length, 0);
    return { time, counts, units, metres };
  });
}

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(Math.max(least, 1)));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= least);
}

class Stock {
  constructor() {
    this.pen = new Pen(byId("stock-chart"));
    this.station = byId("stock-station");
    this.measure = byId("stock-measure");
    this.measure.disabled = !plan.types.some((type) => type.length);
    fillSelect(this.station, plan.stations.map((station) => station.name));
    this.station.onchange = () => this.choose(Number(this.station.value));
    this.measure.onchange = () => this.draw();
    const { canvas } = this.pen;
    canvas.onpointermove = (event) => this.point(Math.round(this.scale.time(event.offsetX)));
    canvas.onkeydown = (event) => this.onKey(event);
    new ResizeObserver(() => this.draw()).observe(canvas);
    const arrivals = plan.stations.map(() => 0);
    for (const train of trains) arrivals[train.to] += 1;
    this.choose(arrivals.indexOf(Math.max(...arrivals)));
  }

  choose(station) {
    const { name, sidings } = plan.stations[station];
    this.station.value = station;
    this.steps = stockAt(station);
    this.limit = plan.stablingSpans.length ? sidings : null;
    if (!this.measure.disabled) this.measure.value = this.limit === null ? "units" : "metres";
    const fullest = this.steps.reduce((best, step) => (step.units > best.units ? step : best));
    const limit = ` Its sidings hold ${figure(sidings ?? 0)} m at the stabling times, marked in red.`;
    const most = `At most ${counted(fullest.units, "unit")} at ${name}, first at ${moment(fullest.time)}.`;
    byId("stock-summary").textContent = (fullest.units ? most : `No unit stands at ${name}.`) + (this.limit === null ? "" : limit);
    this.point(fullest.time);
  }

  point(time) {
    this.time = clamp(time, 0, PERIOD - 1);
    const { counts, units, metres } = this.steps.findLast((step) => step.time <= this.time);
    const types = counts.flatMap((count, type) => (count ? [`${count} × ${plan.types[type].name}`] : []));
    const split = units && plan.types.length > 1 ? ` (${types.join(", ")})` : "";
    const length = metres ? `, ${figure(metres)} m` : "";
    byId("stock-reading").textContent = `${moment(this.time)}: ${counted(units, "unit")}${split}${length}`;
    this.draw();
  }

  onKey(event) {
    const times = this.steps.map((step) => step.time);
    const time = {
      ArrowLeft: times.findLast((each) => each < this.time),
      ArrowRight: times.find((each) => each > this.time),
      Home: 0,
      End: times.at(-1),
    }[event.key];
    if (time === undefined) return;
    event.preventDefault();
    this.point(time);
  }

  draw() {
    const { pen, steps, limit } = this;
    const measure = this.measure.value;
    pen.begin();
    const scale = (this.scale = new Scale(0, PERIOD, 52, Math.max(pen.width - 8, 53)));
    const floor = pen.height - 22;
    const most = steps.reduce((high, step) => Math.max(high, step[measure]), (measure === "metres" && limit) || 1);
    const tick = roundStep(most / 5);
    const y = (value) => floor - (value / (Math.ceil(most / tick) * tick)) * (floor - 10);
    drawGrid(pen, scale, 10, floor);
    for (let value = 0; value < most + tick; value += tick) {
      pen.box(scale.left, Math.round(y(value)), scale.right - scale.left, 1, RULE);
      pen.text(figure(value), scale.left - 6 - pen.measure(figure(value), FONTS.normal), y(value), FONTS.normal, MUTED);
    }
    const outline = new Path2D(`M${scale.left} ${floor}`);
    steps.forEach((step, place) => {
      outline.lineTo(scale.x(step.time), y(step[measure]));
      outline.lineTo(scale.x(steps[place + 1]?.time ?? PERIOD), y(step[measure]));
    });
    outline.lineTo(scale.right, floor);
    pen.context.fillStyle = "#4477aacc";
    pen.context.fill(outline);
    for (const [first, last] of limit === null ? [] : plan.stablingSpans) {
      const top = measure === "metres" ? y(limit) : 10;
      const [left, width] = [scale.x(first), scale.x(last) - scale.x(first)];
      const overhang = first === last ? 9 : 0.5;
      pen.box(left, top, width, floor - top, `${ALARM}22`);
      for (const edge of [left, left + width]) pen.box(edge - 0.5, top, 1, floor - top, ALARM);
      if (measure === "metres") pen.box(left - overhang, top - 1.5, width + 2 * overhang, 3, ALARM);
    }
    pen.box(scale.x(this.time), 4, 1, floor - 4, INK);
    drawTimes(pen, scale, floor + 12);
  }
}
