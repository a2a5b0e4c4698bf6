// The map of a cascade: two layers side by side, or one above the other in a narrow window.

const MOST_ZOOM = 32;
const MARGIN = 26;

class CascadeMap {
  #zoom = 1;
  #focus = [0.5, 0.5]; // The point in the middle of the view, as shares of the whole picture.
  #panes = [];

  constructor(canvas, fates, outline, loadings) {
    Object.assign(this, { canvas, fates, outline, loadings });
  }

  /** Place the nodes of two layers for a width in CSS pixels. */
  arrange(layers, width) {
    const frames = layers.map((layer) => bounds([layer]));
    const stacked = width < 560;
    const paneWidth = stacked ? width : width / 2;
    const paneHeight =
      paneWidth * clamp(Math.max(...frames.map((frame) => frame.height / frame.width)), 0.6, 1.05);
    Object.assign(this, { width, height: stacked ? 2 * paneHeight : paneHeight });
    this.#panes = layers.map((layer, index) => {
      const centre = stacked ? [0.5, 0.25 + index / 2] : [0.25 + index / 2, 0.5];
      const [x, y] = [this.width, this.height].map(
        (size, axis) => size * (0.5 + this.#zoom * (centre[axis] - this.#focus[axis])),
      );
      const box = {
        x,
        y,
        width: (paneWidth - 2 * MARGIN) * this.#zoom,
        height: (paneHeight - 2 * MARGIN) * this.#zoom,
      };
      const spots = fitted(layer, frames[index], box);
      const visible = everyNode(layer).filter((node) => this.#holds(spots[node]));
      const radius = clamp((0.13 * paneWidth * this.#zoom ** 0.8) / Math.sqrt(spots.length), 1, 5);
      const view = { x, y, width: (paneWidth - 8) * this.#zoom, height: (paneHeight - 8) * this.#zoom };
      return { layer, spots, visible, radius, frame: frames[index], box, view };
    });
    this.canvas.classList.toggle("zoomed", this.#zoom > 1);
  }

  /** Zoom by a factor, keeping in place the point that is at these shares of the view. */
  zoomBy(factor, at = [0.5, 0.5]) {
    const before = this.#zoom;
    this.#zoom = clamp(before * factor, 1, MOST_ZOOM);
    this.#shift(at.map((share) => (share - 0.5) * (1 / before - 1 / this.#zoom)));
  }

  /** Drag the picture by so many pixels. */
  panBy(x, y) {
    this.#shift([-x / this.width / this.#zoom, -y / this.height / this.#zoom]);
  }

  /** Find the node under a point, as {side, node}, where side 0 is the cyber layer. */
  nodeAt(x, y) {
    let [found, least] = [null, 12];
    this.#panes.forEach(({ spots, visible }, side) => {
      for (const node of visible) {
        const distance = Math.hypot(spots[node][0] - x, spots[node][1] - y);
        if (distance < least) [found, least] = [{ side, node }, distance];
      }
    });
    return found;
  }

  /** Draw a plan as it stands after a stage. Until the end, what failed in earlier stages is pale. */
  draw(plan, stage, { withLinks, density }) {
    const pen = cleared(this.canvas, this.width, this.height, density);
    const fates = plan.layers.map((layer) => layer.fate.map((_, node) => fateAt(layer, node, stage)));
    const [cyber, physical] = this.#panes.map((pane) => pane.spots);
    const cutIn = ({ cut }) => new Set(stage < 0 ? [] : cut.map(String));
    const drawCut = (pairs, from, to) => {
      const width = clamp(40 / pairs.length, 0.4, 2.5);
      pen.setLineDash([2, 3]);
      drawLines(pen, stage < 0 ? [] : pairs, from, to, { colour: this.fates[ATTACKED].colour, width });
      pen.setLineDash([]);
    };
    for (const { layer, frame, box, view } of this.#panes) drawOutlines(pen, layer, frame, box, view, this.outline);
    if (withLinks) {
      const cut = cutIn(plan);
      const live = linksOf(plan, plan.drawn).filter(
        ([c, p]) => fates[0][c] === FUNCTIONING && fates[1][p] === FUNCTIONING && !cut.has(`${c},${p}`),
      );
      drawLines(pen, live, cyber, physical, {
        colour: "#009e73",
        width: 1 / density,
        opacity: clamp((70 * Math.sqrt(density)) / plan.drawn, 0.05, 0.6),
      });
      drawCut(plan.cut.slice(0, plan.drawn), cyber, physical);
    }
    const isPale = (layer, node) => stage < plan.captions.length - 1 && layer.stage[node] < stage;
    this.#panes.forEach((pane, side) => {
      const own = plan.layers[side];
      this.#drawLayer(pen, pane, fates[side], (node) => isPale(own, node), cutIn(own), bandsAt(own, stage));
      drawCut(own.cut, pane.spots, pane.spots);
      drawNodes(pen, own.autonomous, pane.spots, {
        shape: "ring",
        colour: INK,
        radius: pane.radius,
        scales: pane.layer.scales,
        gap: 3,
      });
      drawSources(pen, pane.layer, pane.spots, pane.radius);
      drawLabels(pen, pane.visible, pane.layer.names, pane.spots, pane.radius, this.width);
    });
  }

  /** Pick out one node and its links, on top of what is drawn. */
  highlight({ side, node }, links) {
    const pen = this.canvas.getContext("2d");
    const [cyber, physical] = this.#panes.map((pane) => pane.spots);
    for (const link of links) {
      pen.setLineDash(link[2] === TWO_WAY ? [] : [5, 3]);
      drawLines(pen, [link], cyber, physical, { colour: INK, width: 1, opacity: 0.7 });
    }
    pen.setLineDash([]);
    const { spots, radius } = this.#panes[side];
    drawNodes(pen, [node], spots, { shape: "ring", colour: INK, radius: radius + 5 });
  }

  #drawLayer(pen, { layer, spots, visible, radius }, fates, isPale, cut, bands) {
    const works = ([one, other]) =>
      fates[one] === FUNCTIONING && fates[other] === FUNCTIONING && !cut.has(`${one},${other}`);
    const width = clamp(radius / 3.5, 0.35, 1.3);
    const opacity = clamp((3000 * this.#zoom) / layer.edges.length, 0.35, 1);
    drawLines(
      pen,
      layer.edges.filter((edge) => !works(edge)),
      spots,
      spots,
      { colour: "#d5dae0", width, opacity },
    );
    if (!bands) drawLines(pen, layer.edges.filter(works), spots, spots, { colour: "#44586c", width, opacity });
    for (const [band, colour] of bands ? this.loadings.entries() : []) {
      const isTripped = band === this.loadings.length - 1;
      const edges = layer.edges.filter((edge, at) => bands[at] === band && (isTripped || works(edge)));
      pen.setLineDash(isTripped ? [4, 2] : []);
      drawLines(pen, edges, spots, spots, { colour, width: width * (1.5 + band) });
    }
    pen.setLineDash([]);
    const { scales } = layer;
    this.fates.forEach(({ name: shape, colour }, fate) => {
      const nodes = visible.filter((node) => fates[node] === fate);
      const pale = (node) => fate !== FUNCTIONING && isPale(node);
      drawNodes(pen, nodes.filter(pale), spots, { shape, colour, radius, scales, opacity: 0.35 });
      drawNodes(
        pen,
        nodes.filter((node) => !pale(node)),
        spots,
        { shape, colour, radius, scales },
      );
    });
  }

  #holds([x, y]) {
    return x >= 0 && x <= this.width && y >= 0 && y <= this.height;
  }

  #shift(shares) {
    const reach = 0.5 / this.#zoom;
    this.#focus = this.#focus.map((share, axis) => clamp(share + shares[axis], reach, 1 - reach));
  }
}

/** Give each edge's band of loading at a stage, from the changes up to it; null if there is no power flow. */
function bandsAt({ bands }, stage) {
  if (!bands) return null;
  const now = [];
  for (const changes of bands.slice(0, Math.max(stage, 0) + 1))
    for (let at = 0; at < changes.length; at += 2) now[changes[at]] = changes[at + 1];
  return now;
}

/** Give what has become of a node by the end of a stage, as an index into the fates. */
function fateAt(layer, node, stage) {
  return layer.stage[node] <= stage ? layer.fate[node] : FUNCTIONING;
}
