const byId = (id) => document.getElementById(id);

function add(parent, tag, attributes = {}, text = "") {
  const node = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return parent.appendChild(node);
}

// The runs from best to worst, left to right, and the published value as a line across them.
function plot(batch, mark, choose) {
  const svg = byId("cell-plot");
  svg.replaceChildren();
  svg.style.display = batch.values.length ? "" : "none";
  const all = mark === null ? batch.values : [...batch.values, mark];
  const low = Math.min(...all), high = Math.max(...all);
  const isFlat = high - low <= 1e-7 * Math.abs(high);  // they differ only by rounding
  const y = (value) => (isFlat ? 65 : 115 - (100 * (value - low)) / (high - low));
  add(svg, "path", { class: "axis", d: "M100 5V125H415", fill: "none" });
  add(svg, "text", { x: 257, y: 143, "text-anchor": "middle" }, "our runs, from best to worst");
  for (const value of isFlat ? [low] : [low, high]) {
    add(svg, "text", { x: 95, y: y(value) + 4, "text-anchor": "end" }, +value.toPrecision(9));
  }
  if (mark !== null) add(svg, "line", { class: "published", x1: 100, x2: 415, y1: y(mark), y2: y(mark) });
  batch.values.forEach((value, k) => {
    const cx = 105 + (305 * (k + 0.5)) / batch.values.length;
    const dot = add(svg, "circle", { cx, cy: y(value), r: 3.5 });
    add(dot, "title", {}, `seed ${batch.seeds[k]}: ${value}`);
    dot.onclick = () => choose(batch.seeds[k]);
  });
}

function showRuns(batch, cell) {
  const select = byId("cell-seed");
  const choose = (seed) => {
    select.value = seed;
    byId("cell-command").textContent = `${batch.command} ${seed}`;
  };
  const line = cell.mark === null || !batch.values.length ? "" : ` The dashed line is the published ${cell.published}.`;
  byId("cell-feasible").textContent = `${batch.values.length} of ${batch.seeds.length} feasible.${line}`;
  select.replaceChildren();
  batch.seeds.forEach((seed, k) => {
    add(select, "option", { value: seed }, `${seed} (${batch.values[k] ?? "infeasible"})`);
  });
  select.onchange = () => choose(select.value);
  choose(batch.seeds[0]);
  plot(batch, cell.mark, choose);
}

// Brings the cell of the address into view, so that the reader is there when its dialog closes.
function goToCell() {
  const link = [...document.querySelectorAll(".cells a")].find((a) => a.hash === location.hash);
  if (!link) return;
  byId("cell").close();  // else the link could not take the focus
  link.closest("details")?.setAttribute("open", "");
  link.scrollIntoView({ block: "center" });
  link.focus({ preventScroll: true });
}

const chosen = () => location.hash.slice(1);
const forgetPlace = () => history.replaceState(null, "", location.href.split("#")[0]);

function show() {
  const id = chosen();
  if (!Object.hasOwn(cells, id)) return byId("cell").close();
  if (!history.state) goToCell();  // a link has led here, and not a click on the cell
  const cell = cells[id], batch = runs[id.split("/", 2).join("/")];
  byId("cell-title").textContent = cell.title;
  byId("cell-verdict").parentElement.hidden = !cell.published;
  byId("cell-verdict").textContent = cell.verdict;
  byId("cell-verdict").className = `v${verdicts.indexOf(cell.colour)}`;
  byId("cell-facts").replaceChildren();
  for (const [name, value] of cell.facts) {
    add(byId("cell-facts"), "dt", {}, name);
    add(byId("cell-facts"), "dd", {}, value);
  }
  byId("cell-runs").hidden = !batch;
  if (batch) showRuns(batch, cell);
  if (!byId("cell").open) byId("cell").showModal();
}

// A click on a cell is a step in the history, so that Back closes its dialog and does no more.
// Closing the dialog in another way takes that step back.
addEventListener("click", (event) => {
  const link = event.target.closest(".cells a");
  if (!link || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  forgetPlace();  // else Back would jump to the section that the address names
  history.pushState("clicked", "", link.hash);
  show();
});
byId("cell").onclose = () => {
  if (byId("cell").open || !Object.hasOwn(cells, chosen())) return;
  if (history.state) history.back();
  else forgetPlace();
};
addEventListener("hashchange", show);
addEventListener("load", show);  // by then the pictures have their heights
