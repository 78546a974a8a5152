// A train in words: the tooltip, and the panel with its units.

const stationName = (index) => plan.stations[index].name;

function trainTitle(train) {
  if (train.kind === "maintenance") return "Maintenance";
  if (train.kind === "booking") return "Booked";
  if (train.kind === "empty") return `Empty run ${train.id}`;
  return plan.lines[train.line] ? `Train ${train.id}, line ${plan.lines[train.line]}` : `Train ${train.id}`;
}

function trainFacts({ train, start, end }) {
  if (!moves(train)) return [`${stationName(train.from)}, ${moment(start)} to ${moment(end)}`];
  const arrival = Math.floor(start / DAY) === Math.floor(end / DAY) ? clock(end) : moment(end);
  const facts = [
    `${stationName(train.from)} ${moment(start)} → ${stationName(train.to)} ${arrival}`,
    `Formation ${plan.formations[train.formation]}, ${figure(train.km ?? 0)} km`,
  ];
  if (train.seatsNeeded || train.seatsMissing) {
    const seats = train.legs.reduce((sum, leg) => sum + plan.types[leg.type].seats, 0);
    const missing = train.seatsMissing ? `, ${figure(train.seatsMissing)} missing` : "";
    facts.push(`${figure(seats)} seats, ${figure(train.seatsNeeded)} needed${missing}`);
  }
  if (typeof train.dual === "number") facts.push(`Marginal cost ${figure(train.dual)} (LP estimate)`);
  return facts;
}

const STANDS = ["Leaves as", "Arrives as"];
const brokenRules = (train) => (train.faults ?? []).map((message) => `Broken rule: ${message}`);
const legUnit = ({ bar }) => unitName(bar.row, dayOf(bar));

function describe({ leg }) {
  const partners = isCoupled(leg.train) ? leg.train.legs.filter((other) => other !== leg) : [];
  const company = partners.length ? `, coupled with ${partners.map(legUnit).join(" and ")}` : "";
  const { train, position } = leg;
  const standing = (train.consists ?? []).map((consist, at) => `${STANDS[at]} ${consistText(consist, position)}`);
  const unit = `${DATED ? "Vehicle" : "Unit"} ${legUnit(leg)}${company}`;
  return [trainTitle(train), ...trainFacts(leg), unit, ...standing, ...(train.couplings ?? []), ...brokenRules(train)];
}

/** Show a bar's facts beside a point of the window, or hide them if there is no bar. */
function showTooltip(bar, x, y) {
  const tooltip = byId("tooltip");
  tooltip.hidden = !bar;
  if (!bar) return;
  tooltip.replaceChildren(...describe(bar).map((line) => element("div", {}, line)));
  tooltip.style.left = 0;
  const { offsetWidth: width, offsetHeight: height } = tooltip;
  tooltip.style.left = `${clamp(x + 12, 4, document.documentElement.clientWidth - width - 4)}px`;
  tooltip.style.top = `${y + 22 + height > innerHeight ? y - height - 16 : y + 22}px`;
}

/** List the units of a bar's train. `go` is called with the bar that a link leads to, or with null. */
function showDetails(bar, go) {
  const panel = byId("details");
  panel.hidden = !bar;
  if (!bar) return panel.replaceChildren();
  const { train } = bar.leg;
  const link = (text, leg) => element("button", { type: "button", onclick: () => go(leg.bar) }, text);
  const row = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  const units = (isCoupled(train) ? train.legs : [bar.leg]).map((leg) => {
    const { before, after } = leg;
    return row("td", [
      link(legUnit(leg), leg),
      leg.bar.row.rotation === null ? "" : String(leg.bar.row.rotation + 1),
      before ? link(`${trainTitle(before.train)}, arrives ${moment(before.end)}`, before) : "",
      after ? link(`${trainTitle(after.train)}, leaves ${moment(after.start)}`, after) : "",
    ]);
  });
  const heads = [isCoupled(train) ? "Coupled units" : "Unit, alone", "Rotation", "Comes from", "Goes to"];
  const car = (text, position) => element("i", { className: position === bar.leg.position ? "own" : "" }, text);
  const standing = (train.consists ?? []).map((consist, at) =>
    element("p", {}, `${STANDS[at]} `, element("span", { className: "train" }, ...consistParts(consist, car))),
  );
  panel.replaceChildren(
    element("button", { type: "button", className: "close", onclick: () => go(null) }, "Close"),
    element("h3", {}, trainTitle(train)),
    trainFacts(bar.leg).join(" · "),
    ...standing,
    ...(train.couplings ?? []).map((text) => element("p", {}, text)),
    ...brokenRules(train).map((text) => element("p", { className: "alarm" }, text)),
    element("table", {}, row("th", heads), ...units),
  );
}
