// One case's fields on the surface of its mesh, for the report and the page. It has no controls of its own.
/* global Stage */
/* exported Field */
"use strict";

class Field {
  static #QUARTERS = [0, 3, 5, 3, 1, 4, 5, 4, 2, 3, 4, 5]; // of a six-node facet
  static #RIM = [0, 3, 3, 1, 1, 4, 4, 2, 2, 5, 5, 0];
  static #DOT = 6; // pixels in radius

  static figure = (value, digits = 4) => String(Number(value.toPrecision(digits)));
  static titleOf = (name) => name.replaceAll("_", " ").replace("mises", "Mises");

  // The reverse of surface.py's packing.
  static async #unpack(text, rows, columns) {
    const packed = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
    const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
    const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
    const count = rows * columns, width = bytes.length / count;
    const values = width === 2 ? new Uint16Array(count) : new Uint32Array(count);
    for (let k = 0; k < count; k++) {
      let step = 0;
      for (let byte = 0; byte < width; byte++) step += bytes[byte * count + k] * 256 ** byte;
      const row = k % rows, slot = row * columns + (k - row) / rows;
      values[slot] = step + (row ? values[slot - columns] : 0);
    }
    return values;
  }

  // `data` is what html.py's views_of gives, and `packed` one of its cases.
  static async load(data, packed) {
    const { nodes, facets, points, corners } = data.meshes[packed.mesh];
    async function restore({ low, step, data: text }) {
      return Float32Array.from(await Field.#unpack(text, nodes, low.length), (n, k) => low[k % low.length] + n * step[k % low.length]);
    }
    const each = async (table) => Object.fromEntries(await Promise.all(Object.entries(table).map(async ([name, one]) => [name, await restore(one)])));
    const arrays = { points: await restore(points), corners: await Field.#unpack(corners, facets, 6), stress: await restore(packed.stress) };
    return new Field(data, packed, { ...arrays, motions: await each(packed.motions), scalars: await each(packed.scalars) });
  }

  constructor(data, packed, arrays) {
    const others = Object.keys(arrays.motions).filter((name) => name !== "displacement");
    Object.assign(this, arrays, { data, packed, nodes: arrays.points.length / 3, solids: packed.solids, shown: {} });
    this.quantities = [...data.stresses, "displacement", ...others, ...Object.keys(arrays.scalars)];
    this.position = new THREE.BufferAttribute(this.points.slice(), 3);
    this.bounds = new THREE.Box3().setFromBufferAttribute(this.position);
    this.size = this.bounds.getSize(new THREE.Vector3()).length();
    this.#makeObjects();
    this.apart = this.#explosion();
  }

  #makeObjects() {
    const { data, packed, position } = this, [surface, edges] = [0, 1].map(() => new THREE.BufferGeometry().setAttribute("position", position));
    surface.setAttribute("uv", new THREE.BufferAttribute(new Float32Array(2 * this.nodes), 2));
    const palette = Object.assign(new THREE.DataTexture(new Uint8Array(4 * 258), 258, 1), { colorSpace: THREE.SRGBColorSpace });
    const material = new THREE.MeshLambertMaterial({ map: palette, flatShading: true, polygonOffset: true, polygonOffsetFactor: 1 });
    this.body = new THREE.Mesh(surface, material).add(Stage.cutFace(surface, "#b9bec6"));
    this.body.userData.nodal = this;
    this.edges = new THREE.LineSegments(edges, new THREE.LineBasicMaterial({ color: "black", transparent: true, opacity: 0.4 }));
    this.dot = new THREE.Mesh(new THREE.SphereGeometry(1), new THREE.MeshBasicMaterial({ color: "red", depthTest: false, transparent: true }));
    const section = Stage.lines(packed.section, { color: data.section, depthTest: false });
    [section.renderOrder, this.dot.renderOrder] = [1, 2];
    this.markers = Stage.markers(packed.markers, this.size).add(section);
    this.group = new THREE.Group().add(this.body, this.edges, this.dot, this.markers);
    this.peakNode = this.#nearest(new THREE.Vector3(...packed.peak));
  }

  putOn(stage) {
    stage.scene.add(this.group);
    stage.beforeDrawing = () => this.dot.scale.setScalar((2 * Field.#DOT * stage.halfHeight) / stage.camera.zoom / stage.canvas.clientHeight);
  }

  dispose() {
    this.group.removeFromParent().traverse((object) => object.geometry?.dispose());
    this.body.material.map.dispose();
  }

  #node = (k, values = this.points) => new THREE.Vector3().fromArray(values, 3 * k);

  #nearest(point) {
    let nearest = 0;
    for (let k = 0, least = Infinity; k < this.nodes; k++) {
      const distance = this.#node(k).distanceToSquared(point);
      if (distance < least) [least, nearest] = [distance, k];
    }
    return nearest;
  }

  // The nodes of these solids' facets, in the order of a pattern. Fields of one solid name none.
  #indices(pattern, isWanted) {
    const ends = this.data.meshes[this.packed.mesh].solidEnds, indices = [];
    ends.forEach((end, solid) => {
      if (!isWanted(solid)) return;
      for (let facet = ends[solid - 1] ?? 0; facet < end; facet++) for (const corner of pattern) indices.push(this.corners[6 * facet + corner]);
    });
    return indices;
  }

  #explosion() {
    const apart = new Float32Array(this.points.length), middle = this.bounds.getCenter(new THREE.Vector3());
    this.solids.forEach((_, solid) => {
      const nodes = this.#indices([0, 1, 2, 3, 4, 5], (k) => k === solid), bounds = new THREE.Box3();
      for (const k of nodes) bounds.expandByPoint(this.#node(k));
      const away = bounds.getCenter(new THREE.Vector3()).sub(middle).multiplyScalar(1.5);
      for (const k of nodes) away.toArray(apart, 3 * k);
    });
    return apart;
  }

  unitOf(name) {
    if (this.data.stresses.includes(name) || name === "contact_pressure") return "MPa";
    return { displacement: "mm", utilisation: "" }[name] ?? "(relative)";
  }

  // The shape that is drawn with a quantity.
  motionOf(name) {
    return name in this.motions ? name : name === "plastic_zone" ? "collapse_mode" : "displacement";
  }

  // `nodal` has the arrays: those of the surface, or of the section.
  #valueAt(k, nodal) {
    const { quantity } = this.shown;
    if (quantity in this.scalars) return nodal.scalars[quantity][k];
    return quantity in this.motions ? this.#node(k, nodal.motions[quantity]).length() : nodal.stress[8 * k + this.data.stresses.indexOf(quantity)];
  }

  // The values on a section plane, as loose triangles of the undeformed part. Null takes them away.
  setSection(nodal) {
    if (nodal === (this.section?.userData.nodal ?? null)) return;
    this.section?.removeFromParent().geometry.dispose();
    this.section = null;
    if (!nodal) return;
    const geometry = new THREE.BufferGeometry().setAttribute("position", new THREE.BufferAttribute(nodal.points, 3));
    geometry.setAttribute("uv", new THREE.BufferAttribute(new Float32Array((2 * nodal.points.length) / 3), 2));
    const material = new THREE.MeshBasicMaterial({ map: this.body.material.map, side: THREE.DoubleSide });
    this.section = Object.assign(new THREE.Mesh(geometry, material), { userData: { nodal } });
    this.group.add(this.section);
    this.shown = {}; // so that the next `show` colours it
  }

  // `deformation` is from 0 to 100, `hidden` lists the solids' positions, and `low`, `high` and `bands` set the legend.
  show({ quantity = "von_mises", deformation = 0, explodes = false, hidden = [], hasEdges = false, hasMarkers = true, low, high, bands = 0 }) {
    const before = this.shown, now = (this.shown = { quantity, deformation, explodes, hidden: String(hidden), low, high, bands });
    const differs = (...names) => names.some((name) => before[name] !== now[name]);
    if (differs("hidden")) {
      this.body.geometry.setIndex(this.#indices(Field.#QUARTERS, (k) => !hidden.includes(k)));
      this.edges.geometry.setIndex(this.#indices(Field.#RIM, (k) => !hidden.includes(k)));
      this.section?.geometry.setIndex(this.section.userData.nodal.solids.flatMap((solid, k) => (hidden.includes(solid) ? [] : [3 * k, 3 * k + 1, 3 * k + 2])));
    }
    if (differs("quantity", "low", "high", "bands")) this.#paint();
    if (differs("quantity", "deformation", "explodes")) this.#deform();
    [this.edges.visible, this.markers.visible] = [hasEdges, hasMarkers];
    if (this.section) this.section.visible = !deformation && !explodes;
  }

  #deform() {
    const { quantity, deformation, explodes } = this.shown, motion = this.motionOf(quantity), moved = this.motions[motion];
    this.scale = Number(Field.figure(((deformation / 100) * 0.1 * this.size) / this.packed.ranges[motion][1], 2));
    this.points.forEach((coordinate, k) => (this.position.array[k] = coordinate + this.scale * moved[k] + explodes * this.apart[k]));
    this.position.needsUpdate = true;
    for (const { geometry } of [this.body, this.edges]) geometry.computeBoundingSphere();
    this.dot.position.copy(this.placed(this.packed.peak, this.peakNode));
  }

  // Where a point of the part is drawn.
  placed(point, node = this.#nearest(new THREE.Vector3(...point))) {
    return new THREE.Vector3(...point).add(this.#node(node, this.position.array)).sub(this.#node(node));
  }

  get #coloured() {
    return this.section ? [this.body, this.section] : [this.body];
  }

  // The scale is stretched over the low values, unless the user has set it.
  #paint() {
    const { shown, data, packed } = this, [usualLow, usualHigh, isCapped] = packed.ranges[shown.quantity];
    const wanted = [shown.low ?? usualLow, shown.high ?? usualHigh], [low, high] = wanted[0] < wanted[1] ? wanted : [usualLow, usualHigh];
    const isSet = low !== usualLow || high !== usualHigh, exponent = isSet || shown.bands ? 1 : (packed.exponents[shown.quantity] ?? 1);
    const banded = (k) => Math.round((255 * (Math.min(Math.floor((k / 255) * shown.bands), shown.bands - 1) + 0.5)) / shown.bands);
    const colours = data.colours.map((colour, k) => (shown.bands ? data.colours[banded(k)] : colour));
    const over = [...data.over.slice(1).match(/../g).map((pair) => parseInt(pair, 16)), 255];
    const { map } = this.body.material;
    map.image.data.set([...(low > usualLow ? [150, 150, 150, 255] : over), ...colours.flat(), ...over]);
    map.needsUpdate = true;
    for (const { geometry: { attributes: { uv } }, userData: { nodal } } of this.#coloured) {
      for (let k = 0; k < uv.count; k++) {
        const share = (this.#valueAt(k, nodal) - low) / (high - low);
        uv.array[2 * k] = (1.5 + 255 * (share > 0 ? share ** exponent : share)) / 258;
      }
      uv.needsUpdate = true;
    }
    const stops = colours.map((colour, k) => `rgb(${colour.slice(0, 3)}) ${100 * (k / 255) ** (1 / exponent)}%`);
    this.legend = { low, high, isSet, isCapped, ramp: `linear-gradient(to right, ${stops})`, ticks: this.#ticks(low, high) };
  }

  // Round steps, and the limit. One beyond the scale is named at its end.
  #ticks(low, high) {
    const unit = this.unitOf(this.shown.quantity), limit = this.shown.quantity === "von_mises" && this.packed.limit;
    const rough = (high - low) / 6, power = 10 ** Math.floor(Math.log10(rough));
    const step = power * [1, 2, 5, 10].find((multiple) => multiple * power >= rough), first = Math.ceil(low / step);
    const tick = (value, text, kind = "") => {
      const share = Math.min(Math.max((value - low) / (high - low), 0), 1);
      return { text, left: `${100 * share}%`, className: `${kind} ${share > (kind ? 0.6 : 0.92) ? "late" : ""}` };
    };
    const values = Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, k) => (first + k) * step);
    const beyond = limit > high || limit < low ? ", beyond the scale" : "";
    const mark = limit ? [tick(limit, `limit ${Field.figure(limit)} ${unit}${beyond}`, "limit")] : [];
    return [...values.map((value, k) => tick(value, `${Field.figure(value)} ${k ? "" : unit}`)), ...mark];
  }

  // The dot shows through whatever is before it, and its peak may be a hot-spot stress, which no node has. So it reads as itself.
  read(stage, event) {
    const at = (coordinates) => `at (${coordinates.map((coordinate) => coordinate.toFixed(1)).join(", ")}) mm`;
    const isDotShown = !(stage.cut?.distanceToPoint(this.dot.position) < -this.dot.scale.x);
    if (isDotShown && stage.pixelsTo(this.dot.position, event) <= Field.#DOT + 2) return `peak von Mises: ${this.packed.peakText} ${at(this.packed.peak)}`;
    const hit = stage.hit(event, this.#coloured), { quantity } = this.shown, nodal = hit?.object.userData.nodal;
    if (!nodal) return hit ? "No values are drawn on this cut." : "";
    const mean = (of) => hit.barycoord.dot(new THREE.Vector3(...[hit.face.a, hit.face.b, hit.face.c].map(of)));
    const isSingular = this.data.stresses.includes(quantity) && mean((k) => nodal.stress[8 * k + 7]) > 0.5;
    const value = `${Field.figure(mean((k) => this.#valueAt(k, nodal)), 3)} ${this.unitOf(quantity)}`;
    const place = at([0, 1, 2].map((axis) => mean((k) => nodal.points[3 * k + axis])));
    return `${Field.titleOf(quantity)}: ${value} ${place}${isSingular ? "; stress singularity, depends on the mesh" : ""}`;
  }

  // From the middle of the directions in which nothing hides the point. If there are none, the part is cut open there.
  lookAt(stage, point = this.packed.peak) {
    const target = this.placed(point), count = 60, margin = 2e-3 * this.size;
    const directions = Array.from({ length: count }, (_, k) => {
      const z = 1 - (2 * k + 1) / count, turn = k * Math.PI * (3 - Math.sqrt(5));
      return new THREE.Vector3(Math.sqrt(1 - z * z) * Math.cos(turn), Math.sqrt(1 - z * z) * Math.sin(turn), z);
    });
    const clear = directions.filter((direction) => {
      const ray = new THREE.Raycaster(target.clone().addScaledVector(direction, 4 * this.size), direction.clone().negate(), 0, 4 * this.size - margin);
      return !ray.intersectObject(this.body, false).length;
    });
    const closeness = (direction) => clear.reduce((sum, other) => sum + Math.max(direction.dot(other), 0) ** 3, 0);
    const best = clear.toSorted((a, b) => closeness(b) - closeness(a))[0] ?? new THREE.Vector3(0.3, -1, 0.3);
    stage.cut = clear.length ? null : new THREE.Plane(new THREE.Vector3(0, 1, 0), margin - target.y);
    stage.look(target, best, Math.max((10 * stage.halfHeight) / this.size, 2));
  }
}
