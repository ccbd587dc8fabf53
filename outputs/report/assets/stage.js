// A canvas with a camera that the mouse turns. Browsers allow few WebGL contexts, so one renderer draws for all.
/* exported Stage */
"use strict";

class Stage {
  static #renderer;

  // Null where there is no WebGL.
  static get renderer() {
    if (Stage.#renderer === undefined) {
      const canvas = document.createElement("canvas"), context = canvas.getContext("webgl2", { antialias: true });
      Stage.#renderer = context && new THREE.WebGLRenderer({ canvas, context });
      Stage.#renderer?.setClearColor("white");
    }
    return Stage.#renderer;
  }

  #isDue = false;
  halfHeight = 1;
  cut = null; // a plane, behind which everything is cut away
  beforeDrawing = () => {};

  constructor(canvas) {
    const light = new THREE.DirectionalLight("white", 1.5);
    light.position.set(0.3, 0.5, 1);
    this.canvas = canvas;
    this.camera = new THREE.OrthographicCamera(-1, 1, 1, -1, 0, 1).add(light, light.target);
    this.camera.up.set(0, 0, 1);
    this.scene = new THREE.Scene().add(this.camera, new THREE.AmbientLight("white", 1.7));
    this.controls = Object.assign(new THREE.OrbitControls(this.camera, canvas), { zoomToCursor: true });
    this.controls.addEventListener("change", () => this.redraw());
    new ResizeObserver(() => this.redraw()).observe(canvas);
  }

  draw() {
    const { canvas, camera, halfHeight } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((length) => Math.round(length * devicePixelRatio));
    this.#isDue = false;
    if (!width || !height || !Stage.renderer) return;
    const halfWidth = (halfHeight * width) / height;
    Object.assign(camera, { top: halfHeight, bottom: -halfHeight, right: halfWidth, left: -halfWidth }).updateProjectionMatrix();
    this.beforeDrawing();
    this.scene.traverse((object) => object.userData.isCutFace && (object.visible = Boolean(this.cut)));
    Stage.renderer.clippingPlanes = this.cut ? [this.cut] : [];
    Stage.renderer.setSize(width, height, false);
    Stage.renderer.render(this.scene, camera);
    Object.assign(canvas, { width, height }).getContext("2d").drawImage(Stage.renderer.domElement, 0, 0);
    this.#drawAxes(canvas.getContext("2d"));
  }

  #drawAxes(context) {
    const turn = this.camera.quaternion.clone().invert();
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 42 * devicePixelRatio, this.canvas.height - 42 * devicePixelRatio);
    Object.assign(context, { lineWidth: 2, font: "bold 12px sans-serif", textAlign: "center", textBaseline: "middle" });
    ["#c62828", "#2e7d32", "#1565c0"].forEach((colour, axis) => {
      const { x, y } = new THREE.Vector3().setComponent(axis, 1).applyQuaternion(turn);
      context.strokeStyle = context.fillStyle = colour;
      context.stroke(new Path2D(`M 0 0 L ${24 * x} ${-24 * y}`));
      if (Math.hypot(x, y) > 0.1) context.fillText("xyz"[axis], 33 * x, -33 * y);
    });
  }

  redraw() {
    if (!this.#isDue) requestAnimationFrame(() => this.draw());
    this.#isDue = true;
  }

  look(at, direction, zoom) {
    this.controls.target.copy(at);
    this.camera.position.copy(at).addScaledVector(direction.normalize(), this.camera.far / 2);
    this.camera.zoom = zoom;
    this.controls.update();
    this.camera.updateMatrixWorld();
    this.redraw();
  }

  // Plates and long members show most from their broad side.
  showWhole(bounds, direction = undefined) {
    const extent = bounds.getSize(new THREE.Vector3());
    const broad = extent.clone().multiplyScalar(-0.85 / Math.max(...extent)).addScalar(1.15);
    this.camera.far = 6 * extent.length();
    this.look(bounds.getCenter(new THREE.Vector3()), direction ?? new THREE.Vector3(1, -1.25, 0.75).multiply(broad), 1);
    const seen = bounds.clone().applyMatrix4(this.camera.matrixWorldInverse).getSize(new THREE.Vector3());
    this.halfHeight = 0.54 * Math.max(seen.y, seen.x * (this.canvas.clientHeight / this.canvas.clientWidth || 0.6));
  }

  // Towards the camera.
  get direction() {
    return this.camera.position.clone().sub(this.controls.target).normalize();
  }

  // What the mouse is over, if anything. Where the section plane has cut a solid, that is its cut face.
  hit(event, objects) {
    const ray = new THREE.Raycaster(), { clientWidth, clientHeight } = this.canvas;
    ray.setFromCamera(new THREE.Vector2((2 * event.offsetX) / clientWidth - 1, 1 - (2 * event.offsetY) / clientHeight), this.camera);
    const hits = ray.intersectObjects(objects.filter((object) => object.visible), Boolean(this.cut));
    return hits.find(({ point, object }) => object.isMesh && !(this.cut?.distanceToPoint(point) < 0));
  }

  // How far the mouse is from a point, on the screen.
  pixelsTo(point, event) {
    const { x, y } = point.clone().project(this.camera), { clientWidth, clientHeight } = this.canvas;
    return Math.hypot(((1 + x) * clientWidth) / 2 - event.offsetX, ((1 - y) * clientHeight) / 2 - event.offsetY);
  }

  // Looking into a solid that is cut open, one sees its faces from behind. In one flat colour they look like the cut.
  static cutFace(geometry, color) {
    const material = new THREE.MeshBasicMaterial({ color, side: THREE.BackSide, polygonOffset: true, polygonOffsetFactor: -1 });
    return Object.assign(new THREE.Mesh(geometry, material), { userData: { isCutFace: true } });
  }

  static lines(ends, options) {
    const geometry = new THREE.BufferGeometry().setAttribute("position", new THREE.BufferAttribute(new Float32Array(ends), 3));
    return new THREE.LineSegments(geometry, new THREE.LineBasicMaterial(options));
  }

  // Loads as arrows, and supports as black diamonds.
  static markers(markers, size) {
    const group = new THREE.Group(), black = new THREE.MeshBasicMaterial({ color: "black" });
    for (const { kind, points, directions } of markers) {
      points.forEach((point, k) => {
        const direction = new THREE.Vector3(...directions[k]), length = 0.06 * size * direction.length();
        if (kind === "support") {
          group.add(new THREE.Mesh(new THREE.OctahedronGeometry(0.006 * size), black));
          group.children.at(-1).position.set(...point);
        } else if (length > 0) {
          // Both a push and a pull must show outside the material, so each arrow straddles its point.
          const start = new THREE.Vector3(...point).addScaledVector(direction.normalize(), -length / 2);
          const arrow = new THREE.ArrowHelper(direction, start, length, "#ff7a00", 0.25 * length, 0.1 * length);
          arrow.line.material.depthTest = arrow.cone.material.depthTest = false;
          arrow.line.renderOrder = arrow.cone.renderOrder = 1;
          group.add(arrow);
        }
      });
    }
    return group;
  }
}
