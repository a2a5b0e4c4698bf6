// The controls around the map. The user's text reaches the page through `textContent` alone.

const INTACT = -1; // The slider's place before the attack, which is stage 0.
const STEP_MILLISECONDS = 900;
const PAPER = { width: 900, density: 2.5 };

const element = (id) => document.getElementById(id);
const { fates, scenes, plans, outline, loadings } = JSON.parse(element("map-data").textContent);
const [chooser, slider, canvas, tooltip] = ["plan", "stage", "map", "tooltip"].map(element);
const map = new CascadeMap(canvas, fates, outline, loadings);
const chosen = () => plans[chooser.selectedIndex];
const isWorst = () => element("worst").checked && "worst" in chosen();
// Under an event, the slider goes through its periods. Each is shown as its cascade ends.
const period = () => chosen().periods?.[slider.valueAsNumber];
const plan = () => ({ ...chosen(), ...(isWorst() ? chosen().worst : period()) });
const shownStage = () => (period() ? period().captions.length - 1 : slider.valueAsNumber);
const layers = () => scenes[plan().scene].layers;
let pointedAt = null;
let player = null;
let frame = null;

function paint({ width = canvas.clientWidth, density = devicePixelRatio } = {}) {
  map.arrange(layers(), width);
  map.draw(plan(), shownStage(), { withLinks: element("show-links").checked, density });
  if (pointedAt) map.highlight(pointedAt, linksAt(pointedAt));
}

/** Paint once before the next frame, however many events ask for it. */
function repaint() {
  cancelAnimationFrame(frame);
  frame = requestAnimationFrame(() => paint());
}

function showStage() {
  const stage = shownStage();
  let name = period() ? `hours ${period().hours}` : `stage ${stage} of ${slider.max}`;
  if (stage === INTACT) name = chosen().periods ? "before the event" : "before the attack";
  slider.setAttribute("aria-valuetext", name);
  element("stage-name").textContent = `“${plan().name}”${isWorst() ? " under its worst attack" : ""}, ${name}.`;
  element("caption").textContent = period()?.caption ?? plan().captions[stage] ?? "";
  document.querySelectorAll(".tally").forEach((tally, side) => {
    const rows = plan().layers[side].tallies;
    const total = rows[0].reduce((sum, count) => sum + count);
    const counts = rows[stage] ?? fates.map((_, fate) => (fate === FUNCTIONING ? total : 0));
    tally.querySelector("bdi").textContent = layers()[side].name;
    tally
      .querySelectorAll("b")
      .forEach((cell, fate) => (cell.textContent = counts[fate].toLocaleString("en")));
    tally.querySelectorAll("i").forEach((bar, fate) => (bar.style.flexGrow = counts[fate]));
  });
  repaint();
}

/** Change the plan, staying at the same stage, or at the end. */
function showPlan() {
  element("worst").disabled = !("worst" in chosen());
  const atEnd = !slider.max || slider.value === slider.max;
  slider.max = (plan().periods ?? plan().captions).length - 1;
  if (atEnd) slider.value = slider.max;
  element("remarks").textContent = plan().remarks;
  pointAt(null);
  showStage();
}

function pause() {
  clearInterval(player);
  player = null;
  element("play").textContent = "Play";
}

function play() {
  if (slider.value === slider.max) slider.value = INTACT;
  element("play").textContent = "Pause";
  showStage();
  player = setInterval(() => {
    slider.stepUp();
    showStage();
    if (slider.value === slider.max) pause();
  }, STEP_MILLISECONDS);
}

function linksAt({ side, node }) {
  return linksOf(plan()).filter((link) => link[side] === node);
}

function pointAt(found, x, y) {
  if (found?.side !== pointedAt?.side || found?.node !== pointedAt?.node) repaint();
  pointedAt = found;
  tooltip.hidden = !found;
  if (!found) return;
  const layer = plan().layers[found.side];
  const fate = fateAt(layer, found.node, shownStage());
  const when = fate === FUNCTIONING ? "" : ` in stage ${layer.stage[found.node]}`;
  const { names, facts } = layers()[found.side];
  tooltip.textContent = [names[found.node], facts[found.node], fates[fate].name + when].filter(Boolean).join("\n");
  tooltip.style.top = `${y + 14}px`;
  tooltip.style.left = x < map.width / 2 ? `${x + 14}px` : "";
  tooltip.style.right = x < map.width / 2 ? "" : `${map.width - x + 14}px`;
}

function zoom(factor, at) {
  map.zoomBy(factor, at);
  pointAt(null);
  repaint();
}

chooser.addEventListener("change", showPlan);
element("worst").addEventListener("change", showPlan);
slider.addEventListener("input", () => {
  pause();
  showStage();
});
element("play").addEventListener("click", () => (player ? pause() : play()));
element("show-links").addEventListener("change", repaint);
element("zoom-in").addEventListener("click", () => zoom(2));
element("zoom-out").addEventListener("click", () => zoom(0.5));
canvas.addEventListener("dblclick", ({ offsetX, offsetY }) =>
  zoom(2, [offsetX / map.width, offsetY / map.height]),
);
canvas.addEventListener("pointerleave", () => pointAt(null));
canvas.addEventListener("pointermove", ({ buttons, movementX, movementY, offsetX, offsetY }) => {
  if (buttons) {
    map.panBy(movementX, movementY);
    repaint();
  }
  pointAt(buttons ? null : map.nodeAt(offsetX, offsetY), offsetX, offsetY);
});
addEventListener("resize", repaint);
addEventListener("beforeprint", () => paint(PAPER));
addEventListener("afterprint", repaint);

for (const overview of document.querySelectorAll(".gallery canvas")) {
  const shown = plans.find(({ rank }) => rank === Number(overview.dataset.rank));
  const groups = [{ links: linksOf(shown, shown.drawn), colour: shown.colour }];
  drawOverview(overview, scenes[shown.scene].layers, groups, outline, 340);
}
if (element("new-links")) {
  const { scene, changes } = plans.find((each) => each.changes);
  const groups = [
    { links: changes.staying, colour: "#9cc3de" },
    { links: changes.added.slice(changes.listed), colour: "#e69f00" },
    { links: changes.added.slice(0, changes.listed), colour: "#d55e00", numbered: true },
  ];
  drawOverview(element("new-links"), scenes[scene].layers, groups, outline, 480);
}
showPlan();
paint();
