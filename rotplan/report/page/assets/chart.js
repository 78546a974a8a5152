// The chart of the rotations: what is in view and selected, and how pointer and keys change that.

const CLOSEST = 45;
const ZOOM_STEP = 1.6;

class Chart {
  constructor(filters) {
    this.filters = filters;
    this.box = byId("chart");
    this.pen = new Pen(byId("bars"));
    this.colouring = plan.colourings[0];
    this.selected = this.cursor = null;
    const widest = (names) => names.reduce((most, name) => Math.max(most, this.pen.measure(name, FONTS.bold)), 0);
    const names = widest(allRows.flatMap((row) => row.names ?? [row.name]));
    this.gutter = clamp(names + 14, 66, 130);
    this.margin = clamp((DATED ? widest(plan.stations.map((each) => each.name)) : names) + 14, 50, 130);
    this.namesFrom = zoomFor(this.pen, "name");
    this.codesFrom = 0.6 * zoomFor(this.pen, "code");
    this.refilter();
    this.fit();
    this.listen();
  }

  get scale() {
    return new Scale(this.from, this.to, this.gutter, Math.max(this.box.clientWidth - this.margin, this.gutter + 1));
  }

  topOf(index) {
    return AXIS + index * ROW - this.box.scrollTop;
  }

  redraw() {
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      this.pen.canvas.style.height = `${this.box.clientHeight}px`;
      drawChart(this);
    });
  }

  /** Take the rows from the filters, and put the partners of the selected bar right under its row. */
  refilter() {
    const { filters, selected } = this;
    this.rows = filters.rows();
    const uncovered = plan.uncovered.some((name) => name.toLowerCase() === filters.query);
    const found = filters.found ? `${counted(filters.found.size, "train")} found; ` : "";
    const matches = uncovered ? `This trip has uncovered runs. ${found}` : found;
    byId("count").textContent = `${matches}${figure(this.rows.length)} of ${counted(allRows.length, DATED ? "vehicle" : "unit")}`;
    if (selected && isCoupled(selected.leg.train)) {
      const partners = new Set(selected.leg.train.legs.map((leg) => partnerRow(selected, leg)));
      partners.delete(selected.row);
      this.rows = this.rows.filter((row) => !partners.has(row));
      this.rows.splice(this.rows.indexOf(selected.row) + 1, 0, ...partners);
    }
    const height = AXIS + Math.max(this.rows.length, 3) * ROW;
    byId("extent").style.height = `${height}px`;
    this.pen.canvas.style.maxHeight = `${height}px`;
    this.redraw();
  }

  /** Show these minutes, or the nearest that lie within the chosen day or week. */
  show(from, span) {
    const [first, last] = this.filters.window;
    span = clamp(span, CLOSEST, last - first);
    this.from = clamp(from, first, last - span);
    this.to = this.from + span;
    const slack = last - first - span;
    Object.assign(byId("pan"), { disabled: !this.zoomed, value: slack && (1000 * (this.from - first)) / slack });
    this.redraw();
  }

  /** Show the hours in which there is work. */
  fit() {
    let [to, from] = this.filters.window;
    for (const bar of allRows.flatMap((row) => this.filters.barsOf(row))) {
      from = Math.min(from, bar.start - 30);
      to = Math.max(to, bar.end + 30);
    }
    const [first, last] = this.filters.window;
    [from, to] = from < to ? [Math.max(from, first), Math.min(to, last)] : [first, last];
    this.zoomed = false;
    this.show(from, to - from);
  }

  zoom(factor, time = (this.from + this.to) / 2) {
    const span = Math.max((this.to - this.from) / factor, CLOSEST);
    this.zoomed = true;
    this.show(time - ((time - this.from) * span) / (this.to - this.from), span);
  }

  pan(minutes) {
    this.show(this.from + minutes, this.to - this.from);
  }

  /** Select a bar, or none. The row that the reader looks at keeps its place on the screen. */
  select(bar) {
    const anchor = (bar ?? this.selected)?.row;
    const before = this.rows.indexOf(anchor);
    this.selected = bar;
    this.cursor &&= bar ?? this.cursor;
    this.refilter();
    const after = this.rows.indexOf(anchor);
    if (before >= 0 && after >= 0) this.box.scrollTop += (after - before) * ROW;
    showDetails(bar, (target) => {
      this.goTo(target);
      this.box.focus({ preventScroll: true });
    });
    if (bar) this.scrollTo(bar.row, isCoupled(bar.leg.train) ? bar.leg.train.legs.length : 1);
  }

  /** Select a bar wherever it is. */
  goTo(bar) {
    const { day } = this.filters;
    if (bar) this.filters.admit(bar);
    this.select(bar);
    if (day !== this.filters.day) this.fit();
    if (bar) this.panTo(bar);
  }

  /** Bring some rows into view, above the panel and the window's edge. */
  scrollTo(row, count = 1) {
    const top = this.rows.indexOf(row) * ROW;
    const panel = byId("details");
    const foot = panel.hidden ? innerHeight : Math.min(panel.getBoundingClientRect().top, innerHeight);
    const cover = foot - this.box.getBoundingClientRect().top;
    const room = Math.max(Math.min(this.box.clientHeight, cover) - AXIS, ROW);
    this.box.scrollTop = Math.min(top, Math.max(this.box.scrollTop, top + count * ROW - room));
  }

  panTo(bar) {
    if (bar.start < this.from || bar.end > this.to) this.pan((bar.start + bar.end - this.from - this.to) / 2);
  }

  barAt({ offsetX: x, offsetY: y }) {
    const { scale } = this;
    const row = this.rows[Math.floor((y - AXIS + this.box.scrollTop) / ROW)];
    if (!row || y < AXIS || x < scale.left || x > scale.right) return null;
    const bar = nearest(row.bars, scale.time(x));
    return bar && distance(bar, scale.time(x)) * scale.perMinute <= 3 ? bar : null;
  }

  /** Move the keyboard's cursor by some bars along its row, or by some rows. */
  step(along, down) {
    const { rows, filters, cursor } = this;
    const at = cursor ? rows.indexOf(cursor.row) : -1;
    let target;
    if (at >= 0 && along) {
      const bars = filters.barsOf(cursor.row);
      target = bars[clamp(bars.indexOf(cursor) + along, 0, bars.length - 1)];
    } else {
      const time = at < 0 ? this.from : (cursor.start + cursor.end) / 2;
      let index = at < 0 ? Math.ceil(this.box.scrollTop / ROW) : clamp(at + down, 0, rows.length - 1);
      for (; rows[index] && !target; index += Math.sign(down) || 1) target = nearest(filters.barsOf(rows[index]), time);
    }
    if (!target) return;
    this.cursor = target;
    this.scrollTo(target.row);
    this.panTo(target);
    this.redraw();
    const { left, top } = this.box.getBoundingClientRect();
    const x = left + Math.max(this.scale.x(target.start), this.gutter);
    showTooltip(target, x, top + this.topOf(rows.indexOf(target.row)) + BAR / 2);
    byId("spoken").textContent = describe(target).join(". ");
  }

  listen() {
    const { box } = this;
    new ResizeObserver(() => this.redraw()).observe(box);
    box.onscroll = () => this.redraw();
    box.onkeydown = (event) => this.onKey(event);
    box.onblur = () => showTooltip(null);
    box.addEventListener("wheel", (event) => this.onWheel(event), { passive: false });
    addEventListener("scroll", () => showTooltip(null));
    byId("pan").oninput = ({ target }) => {
      const [first, last] = this.filters.window;
      const span = this.to - this.from;
      this.show(first + (target.value / 1000) * (last - first - span), span);
    };
    this.listenToPointer(this.pen.canvas);
  }

  listenToPointer(canvas) {
    let drag = null;
    canvas.onpointerdown = (event) => {
      if (event.button) return;
      drag = { x: event.clientX, from: this.from, moved: false };
      canvas.setPointerCapture(event.pointerId);
    };
    canvas.onpointermove = (event) => {
      if (drag) drag.moved ||= Math.abs(event.clientX - drag.x) > 4;
      if (drag?.moved) this.show(drag.from - (event.clientX - drag.x) / this.scale.perMinute, this.to - this.from);
      const bar = drag?.moved ? null : this.barAt(event);
      canvas.style.cursor = drag?.moved ? "grabbing" : bar ? "pointer" : "";
      showTooltip(bar, event.clientX, event.clientY);
    };
    canvas.onpointerup = (event) => {
      if (drag && !drag.moved) this.select(this.barAt(event));
      drag = null;
      showTooltip(null);
    };
    canvas.onpointercancel = canvas.onpointerleave = () => {
      drag = null;
      showTooltip(null);
    };
  }

  onWheel(event) {
    showTooltip(null);
    const { scale } = this;
    if (event.ctrlKey || event.metaKey) this.zoom(Math.exp(-clamp(event.deltaY, -40, 40) / 120), scale.time(event.offsetX));
    else if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) this.pan(event.deltaX / scale.perMinute);
    else if (event.shiftKey) this.pan(event.deltaY / scale.perMinute);
    else return;
    event.preventDefault();
  }

  onKey(event) {
    const page = Math.floor((this.box.clientHeight - AXIS) / ROW);
    const focus = this.cursor ? clamp(this.cursor.start, this.from, this.to) : undefined;
    const choose = () => this.rows.includes(this.cursor?.row) && this.goTo(this.cursor);
    const action = {
      ArrowLeft: () => this.step(-1, 0),
      ArrowRight: () => this.step(1, 0),
      ArrowUp: () => this.step(0, -1),
      ArrowDown: () => this.step(0, 1),
      PageUp: () => this.step(0, -page),
      PageDown: () => this.step(0, page),
      Home: () => this.step(-Infinity, 0),
      End: () => this.step(Infinity, 0),
      Enter: choose,
      " ": choose,
      Escape: () => this.select(null),
      "+": () => this.zoom(ZOOM_STEP, focus),
      "=": () => this.zoom(ZOOM_STEP, focus),
      "-": () => this.zoom(1 / ZOOM_STEP, focus),
      0: () => this.fit(),
    }[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    showTooltip(null);
    this.cursor ??= this.selected;
    action();
  }
}

/** The row in which another unit of a bar's train is drawn at the same time as that bar. */
function partnerRow(bar, leg) {
  let { row } = leg.bar;
  for (let start = leg.bar.start; start > bar.start; start -= PERIOD) row = row.next;
  return row;
}

const distance = (bar, time) => Math.max(bar.start - time, time - bar.end, 0);

function nearest(bars, time) {
  return bars.reduce((best, bar) => (best && distance(best, time) <= distance(bar, time) ? best : bar), null);
}
