// The CAD solids in 3D: a machine's parts in their places, or an own part face by face.
/* global Stage */

// For the solids of an own part. None is near the colours of what is picked, held or loaded.
const SOLID_COLOURS = ["#b8bdc4", "#c9b79c", "#a6c4a0", "#c3aed1", "#8fbfbd", "#d6a9a9", "#c6c98f", "#8f9aa8"];
const TINTS = { picked: "#ffd21f", selected: "#ff5fc8", support: "#3f7fe0", load: "#ff9538" };

export function floats(packed) {
  return new Float32Array(Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0)).buffer);
}

function colourOf({ colour }, position) {
  return colour ? `rgb(${colour.map((share) => Math.round(255 * share))})` : SOLID_COLOURS[position % SOLID_COLOURS.length];
}

function boxEdges({ centre, size }) {
  const corner = (bits) => centre.map((middle, axis) => middle + (((bits >> axis) & 1) - 0.5) * size[axis]);
  const starts = [0, 1, 2, 3, 4, 5, 6, 7];
  return starts.flatMap((bits) => [1, 2, 4].filter((bit) => !(bits & bit)).flatMap((bit) => [...corner(bits), ...corner(bits | bit)]));
}

export class Model {
  #symbolsOf;
  #lit;

  constructor(scene) {
    this.solids = scene.solids.map((solid, k) => ({ ...solid, colour: colourOf(solid, k) }));
    this.faces = scene.bodies.filter((body) => "group" in body).map(({ solid, group, about }) => ({ solid, group, about, word: this.solids[solid].word, scene: scene.id }));
    this.meshes = scene.bodies.flatMap((body, k) => this.#meshesOf(body, this.faces[k]));
    this.symbols = new THREE.Group();
    this.group = new THREE.Group().add(...this.meshes);
    this.group.updateMatrixWorld(true);
    this.bounds = new THREE.Box3().setFromObject(this.group);
    this.size = this.bounds.getSize(new THREE.Vector3()).length();
    this.group.add(this.symbols);
  }

  #meshesOf({ corners, outline, solid, matrices = [null] }, face) {
    const geometry = new THREE.BufferGeometry().setAttribute("position", new THREE.BufferAttribute(floats(corners), 3));
    return matrices.map((matrix) => {
      const material = new THREE.MeshLambertMaterial({ flatShading: true, polygonOffset: true, polygonOffsetFactor: 1 });
      const mesh = Object.assign(new THREE.Mesh(geometry, material), { userData: { solid, face }, matrixAutoUpdate: false });
      const cut = Stage.cutFace(geometry, this.solids[solid].colour);
      cut.material.color.multiplyScalar(0.55);
      if (matrix) mesh.matrix.set(...matrix, 0, 0, 0, 1);
      return mesh.add(Stage.lines(floats(outline), { color: "#30343a" }), cut);
    });
  }

  putOn(stage) {
    stage.scene.add(this.group);
    stage.beforeDrawing = () => {};
  }

  dispose() {
    this.group.removeFromParent().traverse((object) => (object.geometry?.dispose(), object.material?.dispose()));
  }

  // `roleOf` gives a mesh's tint. Where some solids are `inFocus`, the others turn to glass.
  show({ hidden, hasEdges, inFocus, roleOf }) {
    for (const mesh of this.meshes) {
      const { solid, face } = mesh.userData, isGlass = inFocus.length > 0 && !inFocus.includes(solid);
      mesh.visible = !hidden.includes(solid);
      mesh.children[0].visible = hasEdges && !isGlass;
      mesh.material.color.set((face && TINTS[roleOf(face)]) ?? this.solids[solid].colour);
      mesh.material.needsUpdate = mesh.material.transparent !== isGlass;
      Object.assign(mesh.material, { transparent: isGlass, opacity: isGlass ? 0.12 : 1, depthWrite: !isGlass });
    }
  }

  // Changes whenever the picture would.
  get looks() {
    return this.meshes.map(({ material }) => `${material.color.getHex()} ${material.opacity}`) + this.#symbolsOf;
  }

  // A machine's part lights up with all its copies. Gives whether that is another than before.
  highlight(found) {
    if ((found ?? null) === this.#lit) return false;
    this.#lit = found ?? null;
    const isLit = ({ solid, face }) => found && (face ? face === found.face : solid === found.solid);
    for (const { material, userData } of this.meshes) material.emissive.set(isLit(userData) ? "#3a3a10" : "black");
    return true;
  }

  // Supports and loads, the points of probes and sections, and the boxes that cut a piece from a face.
  showSymbols(markers, points, boxes) {
    const wanted = JSON.stringify([markers, points, boxes]);
    if (wanted === this.#symbolsOf) return;
    this.#symbolsOf = wanted;
    const dots = points.map((point) => {
      const dot = new THREE.Mesh(new THREE.SphereGeometry(0.007 * this.size), new THREE.MeshBasicMaterial({ color: "#7b1fa2", depthTest: false }));
      dot.position.set(...point);
      return Object.assign(dot, { renderOrder: 1 });
    });
    this.symbols.clear().add(Stage.markers(markers, 1.2 * this.size), Stage.lines(boxes.flatMap(boxEdges), { color: "#7b1fa2" }), ...dots);
  }
}
