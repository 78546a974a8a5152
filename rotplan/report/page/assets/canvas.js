// What both charts draw with.

const INK = "#1b2430";
const MUTED = "#566170";
const RULE = "#d5dae1";
const TINT = "#eef2f7";
const ALARM = "#a3261b";
const FOCUS = "#2b6cd4";
const FAMILY = getComputedStyle(document.body).fontFamily;
const FONTS = { small: `10.5px ${FAMILY}`, normal: `12px ${FAMILY}`, bold: `600 12px ${FAMILY}` };
const TICK_STEPS = [5, 10, 15, 30, 60, 120, 180, 360, 720, DAY, 2 * DAY, 7 * DAY, 14 * DAY, 28 * DAY, 56 * DAY];

class Pen {
  constructor(canvas) {
    this.canvas = canvas;
    this.context = canvas.getContext("2d");
    this.widths = new Map(Object.values(FONTS).map((font) => [font, new Map()]));
  }

  /** Wipe the canvas and match it to its size on the screen. */
  begin() {
    const { canvas, context } = this;
    this.width = canvas.clientWidth;
    this.height = canvas.clientHeight;
    const [width, height] = [this.width, this.height].map((size) => Math.round(size * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.clearRect(0, 0, this.width, this.height);
    context.textBaseline = "middle";
    this.font = null;
  }

  use(font) {
    if (this.font !== font) this.context.font = this.font = font;
  }

  measure(text, font) {
    const known = this.widths.get(font);
    if (!known.has(text)) {
      this.use(font);
      known.set(text, this.context.measureText(text).width);
    }
    return known.get(text);
  }

  /** Shorten a text from its middle until it fits. */
  fit(text, font, room) {
    const letters = [...text];
    for (let kept = Math.min(letters.length - 1, 80); kept > 1 && this.measure(text, font) > room; kept--) {
      text = `${letters.slice(0, kept >> 1).join("")}…${letters.slice((kept >> 1) - kept).join("")}`;
    }
    return text;
  }

  text(text, left, middle, font, colour) {
    this.use(font);
    this.context.fillStyle = colour;
    this.context.fillText(text, left, middle);
  }

  box(left, top, width, height, colour) {
    this.context.fillStyle = colour;
    this.context.fillRect(left, top, width, height);
  }

  frame(left, top, width, height, colour) {
    Object.assign(this.context, { strokeStyle: colour, lineWidth: 2 });
    this.context.strokeRect(left, top, width, height);
  }
}

/** Minutes `from` to `to`, drawn from pixel `left` to `right`. */
class Scale {
  constructor(from, to, left, right) {
    Object.assign(this, { from, to, left, right, perMinute: (right - left) / (to - from) });
  }

  x(time) {
    return this.left + (time - this.from) * this.perMinute;
  }

  time(x) {
    return this.from + (x - this.left) / this.perMinute;
  }

  /** Round times that are at least `gap` pixels apart. */
  ticks(gap) {
    const step = TICK_STEPS.find((minutes) => minutes * this.perMinute >= gap) ?? PERIOD;
    const first = Math.ceil(this.from / step);
    return Array.from({ length: Math.floor(this.to / step) - first + 1 }, (_, count) => (first + count) * step);
  }
}

/** Label the ticks. Midnight, and the first tick if asked, say which day it is. */
function drawTimes(pen, scale, middle, nameFirst) {
  let free = scale.left;
  for (const time of scale.ticks(46)) {
    const named = NAMED_DAYS && (time % DAY === 0 || (nameFirst && free === scale.left));
    const label = !named ? clock(time) : time % DAY ? moment(time) : shortDay(time / DAY);
    const font = named ? FONTS.bold : FONTS.normal;
    const left = scale.x(time) + 3;
    const right = left + pen.measure(label, font);
    const nextMidnight = scale.x((Math.floor(time / DAY) + 1) * DAY);
    if (left < free || right > Math.min(scale.right, time % DAY ? nextMidnight : Infinity)) continue;
    pen.text(label, left, middle, font, named ? INK : MUTED);
    free = right + 4;
  }
}

function drawGrid(pen, scale, top, bottom) {
  for (const time of scale.ticks(46)) {
    pen.box(Math.round(scale.x(time)), top, 1, bottom - top, time % DAY ? "#e6e9ee" : "#aab2bd");
  }
}
