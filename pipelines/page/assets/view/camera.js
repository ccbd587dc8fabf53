// The standard views, the section plane, and the camera from the keyboard.

// Towards the camera. Straight along z the view would have no up, so those two lean a little.
export const VIEWS = { Isometric: [1, -1, 1], Front: [0, -1, 0], Back: [0, 1, 0], Left: [-1, 0, 0], Right: [1, 0, 0], Top: [0, -1e-4, 1], Bottom: [0, -1e-4, -1] };
const TURN = Math.PI / 12;

export function showFrom(stage, bounds, name) {
  stage.showWhole(bounds, name ? new THREE.Vector3(...VIEWS[name]) : stage.direction);
}

// `share` is the plane's place across the bounds. The side that is cut away is `sign` along the axis.
export function planeOf({ axis, share, sign }, bounds) {
  const at = bounds.min.getComponent(axis) * (1 - share) + bounds.max.getComponent(axis) * share;
  return new THREE.Plane(new THREE.Vector3().setComponent(axis, -sign), sign * at);
}

export function sectionOf(plane, bounds) {
  const axis = plane.normal.toArray().findIndex(Boolean), sign = -plane.normal.getComponent(axis);
  const [low, high] = [bounds.min, bounds.max].map((end) => end.getComponent(axis));
  return { axis, sign, share: (sign * plane.constant - low) / (high - low) };
}

// Gives whether the key was one of the camera's.
export function steer(stage, bounds, key) {
  const up = new THREE.Vector3(0, 0, 1), right = new THREE.Vector3(1, 0, 0).applyQuaternion(stage.camera.quaternion);
  const turn = { ArrowLeft: [up, TURN], ArrowRight: [up, -TURN], ArrowUp: [right, TURN], ArrowDown: [right, -TURN] }[key];
  const zoom = { "+": 1.25, "=": 1.25, "-": 0.8 }[key], view = Object.keys(VIEWS)[Number(key) - 1];
  if (turn || zoom) stage.look(stage.controls.target, turn ? stage.direction.applyAxisAngle(...turn) : stage.direction, stage.camera.zoom * (zoom ?? 1));
  else if (view || key === "f") showFrom(stage, bounds, view);
  return Boolean(turn || zoom || view || key === "f");
}
