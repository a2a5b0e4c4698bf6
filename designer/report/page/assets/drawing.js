// Drawing networks on a canvas. A layer's `spots` are the x and y of its nodes, in CSS pixels.

const TWO_WAY = 3;
const FUNCTIONING = 0;
const ATTACKED = 1;
const MOST_LABELS = 60;
const INK = "#1c2530";

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const everyNode = (layer) => [...layer.x.keys()];

/** Size a canvas for the screen, or finer for paper, and give its cleared context. */
function cleared(canvas, width, height, density = devicePixelRatio) {
  Object.assign(canvas, { width: Math.round(width * density), height: Math.round(height * density) });
  const pen = canvas.getContext("2d");
  pen.scale(density, density);
  return pen;
}

/** Give the smallest box around some layers. */
function bounds(layers) {
  const [[left, right], [top, bottom]] = ["x", "y"].map((axis) => {
    const values = layers.flatMap((layer) => layer[axis]);
    return [Math.min, Math.max].map((pick) => values.reduce((one, other) => pick(one, other)));
  });
  return {
    x: (left + right) / 2,
    y: (top + bottom) / 2,
    width: right - left || 1,
    height: bottom - top || 1,
  };
}

/** Give a layer's spots when the box `from` is fitted into the box `to`. Boxes are placed by their centres. */
function fitted(layer, from, to) {
  const scale = Math.min(to.width / from.width, to.height / from.height);
  return layer.x.map((x, node) => [to.x + (x - from.x) * scale, to.y + (layer.y[node] - from.y) * scale]);
}

/** Give the links of a plan as [cyber, physical, direction]. */
function linksOf(plan, count = plan.links.length / 3) {
  return Array.from({ length: count }, (_, link) => plan.links.slice(3 * link, 3 * link + 3));
}

/** Join pairs of nodes. Each line is its own stroke, which is much faster than one tangled path. */
function drawLines(pen, pairs, from, to, { colour, width, opacity = 1 }) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: width, globalAlpha: opacity });
  for (const [one, other] of pairs) {
    pen.beginPath();
    pen.moveTo(from[one][0], from[one][1]);
    pen.lineTo(to[other][0], to[other][1]);
    pen.stroke();
  }
  pen.globalAlpha = 1;
}

const SHAPES = {
  functioning(pen, x, y, r) {
    pen.arc(x, y, r, 0, 2 * Math.PI);
    pen.fill();
  },
  attacked(pen, x, y, r) {
    pen.moveTo(x - r, y - r);
    pen.lineTo(x + r, y + r);
    pen.moveTo(x + r, y - r);
    pen.lineTo(x - r, y + r);
    pen.stroke();
  },
  unsupported(pen, x, y, r) {
    pen.moveTo(x, y - 1.4 * r);
    pen.lineTo(x + 1.3 * r, y + r);
    pen.lineTo(x - 1.3 * r, y + r);
    pen.fill();
  },
  disconnected(pen, x, y, r) {
    pen.fillRect(x - r, y - r, 2 * r, 2 * r);
  },
  source(pen, x, y, r) {
    for (const [dx, dy] of [[0, -r], [r, 0], [0, r], [-r, 0]]) pen.lineTo(x + dx, y + dy);
    pen.closePath();
    pen.stroke();
  },
  ring(pen, x, y, r) {
    pen.arc(x, y, r, 0, 2 * Math.PI);
    pen.stroke();
  },
};

/** Mark nodes with one of `SHAPES`, each at its one of the `scales` and with a `gap` around it. */
function drawNodes(pen, nodes, spots, { shape, colour, radius, scales, gap = 0, opacity = 1 }) {
  const lineWidth = { ring: 1, source: clamp(radius / 3, 0.4, 1.2) }[shape] ?? Math.max(radius / 2, 0.8);
  Object.assign(pen, { fillStyle: colour, strokeStyle: colour, lineWidth, globalAlpha: opacity });
  for (const node of nodes) {
    pen.beginPath();
    SHAPES[shape](pen, spots[node][0], spots[node][1], radius * (scales?.[node] ?? 1) + gap);
  }
  pen.globalAlpha = 1;
}

/** Put a diamond around a layer's plants or control centres. */
function drawSources(pen, { sources, scales }, spots, radius) {
  drawNodes(pen, sources, spots, { shape: "source", colour: INK, radius: 1.4 * radius, scales, gap: 0.6 * radius });
}

/** Name the nodes in view if they are few, leaving out any name that would cover a node or another name. */
function drawLabels(pen, nodes, names, spots, radius, viewWidth) {
  if (nodes.length > MOST_LABELS) return;
  Object.assign(pen, { font: "10px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
  Object.assign(pen, { lineJoin: "round", fillStyle: INK, strokeStyle: "#ffffffd0", lineWidth: 3 });
  const taken = nodes.map((node) => ({
    x: spots[node][0],
    y: spots[node][1],
    half: radius,
    reach: radius + 4,
  }));
  for (const node of nodes) {
    const half = pen.measureText(names[node]).width / 2 + 2;
    const [x, y] = [clamp(spots[node][0], half, viewWidth - half), spots[node][1] - radius - 7];
    if (taken.some((box) => Math.abs(box.x - x) < box.half + half && Math.abs(box.y - y) < box.reach))
      continue;
    taken.push({ x, y, half, reach: 11 });
    pen.strokeText(names[node], x, y);
    pen.fillText(names[node], x, y);
  }
}

/** Draw a layer's coasts and borders, fitted as its nodes are, and cut off at the box `within`. */
function drawOutlines(pen, layer, from, to, within, colour) {
  pen.save();
  pen.beginPath();
  pen.rect(within.x - within.width / 2, within.y - within.height / 2, within.width, within.height);
  pen.clip();
  Object.assign(pen, { strokeStyle: colour, lineWidth: 1, lineJoin: "round" });
  for (const line of layer.outlines) {
    pen.beginPath();
    for (const [x, y] of fitted(line, from, to)) pen.lineTo(x, y);
    pen.stroke();
  }
  pen.restore();
}

/** Draw groups of links on one map of both layers. A group that is `numbered` is bold too. */
function drawOverview(canvas, layers, groups, outline, width) {
  const frame = bounds(layers);
  const height = width * clamp(frame.height / frame.width, 0.5, 1.25);
  const pen = cleared(canvas, width, height, 2);
  const box = { x: width / 2, y: height / 2, width: width - 24, height: height - 24 };
  const [cyber, physical] = layers.map((layer) => fitted(layer, frame, box));
  drawOutlines(pen, layers[1], frame, box, { ...box, width, height }, outline);
  drawLines(pen, layers[1].edges, physical, physical, { colour: "#a9b2bc", width: 0.5 });
  const bus = clamp(30 / Math.sqrt(physical.length), 0.4, 2.5);
  drawNodes(pen, everyNode(layers[1]), physical, {
    shape: "functioning",
    colour: "#59636e",
    radius: bus,
    scales: layers[1].scales,
  });
  drawSources(pen, layers[1], physical, bus);
  const length = ([c, p]) => Math.hypot(cyber[c][0] - physical[p][0], cyber[c][1] - physical[p][1]);
  for (const { links, colour, numbered } of groups) {
    const opacity = clamp(30000 / links.reduce((sum, link) => sum + length(link), 0), 0.15, 0.9);
    drawLines(pen, links, cyber, physical, { colour, width: numbered ? 2.5 : 0.5, opacity });
  }
  const radius = clamp(20 / Math.sqrt(cyber.length), 0.6, 3);
  drawNodes(pen, everyNode(layers[0]), cyber, { shape: "functioning", colour: "white", radius });
  drawNodes(pen, everyNode(layers[0]), cyber, { shape: "ring", colour: INK, radius });
  drawSources(pen, layers[0], cyber, radius);
  for (const { links } of groups.filter((group) => group.numbered)) {
    const [ends, numbers] = [links.map(([, p]) => physical[p]), links.map((_, at) => `${at + 1}`)];
    drawNodes(pen, [...ends.keys()], ends, { shape: "functioning", colour: "#d55e00", radius: 2.5 });
    drawLabels(pen, [...ends.keys()], numbers, ends, 1, width);
  }
}
