// The assembly or the user's part in 3D, whose faces can be clicked.
/* global Stage */
import { byId } from "./tools.js";

const NAMED = "#7fb2f0", PICKED = "#ffd24a";
const stage = new Stage(byId("solids")), bodies = new THREE.Group(), extras = new THREE.Group(), arrows = new THREE.Group();
let markers = [], size = 1, picked, framed;
stage.scene.add(bodies, extras, arrows);

function geometryOf(packed) {
  const values = new Float32Array(Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0)).buffer);
  return new THREE.BufferGeometry().setAttribute("position", new THREE.BufferAttribute(values, 3));
}

function paint() {
  for (const { material, userData: { face, colour } } of bodies.children) {
    material.color.setRGB(...colour, THREE.SRGBColorSpace);
    if (face?.name) material.color.set(NAMED);
    if (face && face.solid === picked?.solid && face.group === picked.group) material.color.set(PICKED);
  }
  stage.redraw();
}

export function frameAgain() {
  framed = picked = undefined;
}

export function showCase(number) {
  arrows.clear().add(Stage.markers(markers[number] ?? [], 1.5 * size));
  stage.redraw();
}

export function showSolids(scene) {
  for (const child of [...bodies.children, ...extras.children]) child.geometry.dispose();
  bodies.clear();
  extras.clear();
  for (const { corners, outline, colour, matrices = [null], face } of scene.bodies) {
    const geometry = geometryOf(corners);
    const material = new THREE.MeshLambertMaterial({ flatShading: true, polygonOffset: true, polygonOffsetFactor: 1 });
    for (const matrix of matrices) {
      const mesh = Object.assign(new THREE.Mesh(geometry, material), { userData: { face, colour }, matrixAutoUpdate: false });
      if (matrix) mesh.matrix.set(...matrix, 0, 0, 0, 1);
      bodies.add(mesh);
    }
    if (outline) extras.add(new THREE.LineSegments(geometryOf(outline), new THREE.LineBasicMaterial({ color: "#333" })));
  }
  bodies.updateMatrixWorld(true);
  const bounds = new THREE.Box3().setFromObject(bodies);
  size = bounds.getSize(new THREE.Vector3()).length();
  markers = scene.markers ?? [];
  if (scene.markers) {
    ["red", "green", "blue"].forEach((colour, axis) => {
      const arrow = new THREE.ArrowHelper(new THREE.Vector3().setComponent(axis, 1), bounds.min, 0.15 * size, colour);
      arrow.geometry = arrow.line.geometry;
      extras.add(arrow);
    });
  }
  if (!framed?.containsBox(bounds)) stage.showWhole((framed = bounds.clone().expandByScalar(0.04 * size)));
  paint();
}

// A drag turns the view, and picks nothing.
export function onPick(listener) {
  let start;
  stage.canvas.addEventListener("pointerdown", (event) => (start = event));
  stage.canvas.addEventListener("click", (event) => {
    if (Math.hypot(event.clientX - start.clientX, event.clientY - start.clientY) > 4) return;
    picked = stage.hit(event, bodies.children)?.object.userData.face;
    paint();
    listener(picked);
  });
}
