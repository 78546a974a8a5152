// Which rows and trains the filters let through.

const ANY = -1;

class Filters {
  constructor(onChange) {
    this.fields = Object.fromEntries(["type", "day", "line", "station"].map((id) => [id, byId(id)]));
    const { type, day, line, station } = this.fields;
    fillSelect(type, plan.types.map((each) => each.name), "All");
    const days = NAMED_DAYS ? DAY_KEYS.map((_, each) => dayTitle(each)) : [];
    fillSelect(day, days, DATED ? "All dates" : WEEKLY ? "Whole week" : "Every day");
    fillSelect(line, plan.lines, "All");
    fillSelect(station, plan.stations.map((each) => each.name), "All");
    day.disabled = !NAMED_DAYS;
    line.disabled = line.length === 1;
    this.search = byId("search");
    for (const [name, field] of Object.entries(this.fields)) field.onchange = () => onChange(name);
    this.search.oninput = () => onChange("search");
    this.reset();
  }

  reset() {
    for (const field of Object.values(this.fields)) field.value = ANY;
    if (NAMED_DAYS) this.fields.day.value = trains.reduce((day, { legs }) => Math.min(day, dayOf(legs[0].bar)), plan.days - 1);
    this.search.value = "";
    this.read();
  }

  read() {
    for (const [name, field] of Object.entries(this.fields)) this[name] = Number(field.value);
    const query = this.search.value.trim().toLowerCase();
    if (query !== this.query) this.found = query ? findTrains(query) : null;
    this.query = query;
  }

  set(name, value) {
    this.fields[name].value = value;
    this.read();
  }

  /** The first and last minute of the chosen day or week. */
  get window() {
    const from = plan.dayStart + Math.max(this.day, 0) * DAY;
    if (DATED) return [this.day > 0 ? from : 0, this.day === ANY || this.day === plan.days - 1 ? PERIOD : from + DAY];
    return [from, from + (this.day === ANY ? PERIOD : DAY)];
  }

  get narrowed() {
    return this.line !== ANY || this.station !== ANY || this.found !== null;
  }

  passes(train) {
    return (
      (this.line === ANY || train.line === this.line) &&
      (this.station === ANY || train.from === this.station || train.to === this.station) &&
      (this.found === null || this.found.has(train))
    );
  }

  barsOf(row) {
    const [from, to] = this.window;
    return row.bars.filter((bar) => bar.start < to && (bar.end > from || bar.start >= from));
  }

  shows(row) {
    if (this.type !== ANY && row.type !== this.type) return false;
    return !this.narrowed || this.barsOf(row).some((bar) => this.passes(bar.leg.train));
  }

  rows() {
    const day = Math.max(this.day, 0);
    const order = (one, other) => one.type - other.type || unitNumber(one, day) - unitNumber(other, day);
    return allRows.filter((row) => this.shows(row)).sort(order);
  }

  /** Change as little as will let a bar through. */
  admit({ leg, row, start, end }) {
    const [from, to] = this.window;
    if (start >= to || (end <= from && start < from)) this.set("day", dayOf(leg.bar));
    if (this.shows(row)) return;
    if (row.type !== this.type) this.set("type", ANY);
    if (leg.train.line !== this.line) this.set("line", ANY);
    if (![leg.train.from, leg.train.to].includes(this.station)) this.set("station", ANY);
    if (!this.found?.has(leg.train)) this.search.value = "";
    this.read();
  }
}

function fillSelect(select, names, anyName) {
  if (anyName) select.add(new Option(anyName, ANY));
  names.forEach((name, index) => name && select.add(new Option(name, index)));
}

/** The trains of exactly that name if there are any, else all that hold it; in the order they leave. */
function findTrains(query) {
  const named = trains.filter(({ name, id }) => name.toLowerCase() === query || id.toLowerCase() === query);
  const holding = (train) => (query.includes("/") ? train.id : train.name).toLowerCase().includes(query);
  const found = named.length ? named : trains.filter(holding);
  return new Set(found.sort((one, other) => one.legs[0].bar.start - other.legs[0].bar.start));
}
