// Wiring the controls to the charts.

const filters = new Filters(onFilter);
const chart = new Chart(filters);
const stock = new Stock();

function onFilter(name) {
  const { day } = filters;
  filters.read();
  const [found] = filters.found ?? [];
  if (name === "search" && found && !filters.rows().length) filters.admit(found.legs[0].bar);
  if (name === "station" && filters.station !== ANY) stock.choose(filters.station);
  chart.cursor = null;
  chart.select(null);
  chart.box.scrollTop = 0;
  if (day !== filters.day || name === "reset") chart.fit();
}

/** Go to the next train that was found, beginning with the day in view. */
function nextFound(direction) {
  const found = [...(filters.found ?? [])];
  if (!found.length) return;
  const at = found.indexOf(chart.selected?.leg.train);
  const inView = found.findIndex(({ legs }) => legs[0].bar.start >= filters.window[0]);
  const { legs } = found[at < 0 ? Math.max(inView, 0) : modulo(at + direction, found.length)];
  chart.goTo((legs.find((leg) => leg.type === filters.type) ?? legs[0]).bar);
}

filters.search.onkeydown = (event) => {
  if (event.key === "Enter") nextFound(event.shiftKey ? -1 : 1);
};
byId("zoom-in").onclick = () => chart.zoom(ZOOM_STEP);
byId("zoom-out").onclick = () => chart.zoom(1 / ZOOM_STEP);
byId("zoom-fit").onclick = () => chart.fit();
byId("reset").onclick = () => {
  filters.reset();
  onFilter("reset");
};
fillSelect(byId("colour"), plan.colourings.map(({ by }) => (by === "line" ? "Line" : "Formation")));
byId("colour").onchange = ({ target }) => {
  chart.colouring = plan.colourings[target.value];
  drawLegend(chart.colouring);
  chart.redraw();
};
drawLegend(chart.colouring);
drawStationKey();
