// What the map needs that Streamlit's chart does not do: keep the view, thin out the names, and report open ground.
// tests/browser/test_map.py fails if Streamlit or Plotly move what this leans on.
(() => {
  if (window.mapIsWatched) return;
  window.mapIsWatched = true;

  const MOST_SHOWN = 24;
  const GAP = 8; // pixels between two names

  // Streamlit makes a new chart whenever a figure changes, so Plotly's own `uirevision` never sees two figures.
  // The visitor's view is carried to the next chart for as long as that value stays the same.
  // It is held as a centre and a zoom, since the chart's size changes with the figures above it.
  let kept = null;

  function ground(plot) {
    return plot.querySelector(".nsewdrag")?.getBoundingClientRect();
  }

  // On a plain ground, the zoom is the page's units to a pixel.
  function viewOf(plot) {
    const { map, xaxis, yaxis, uirevision } = plot.layout;
    if (map) return { uirevision, x: map.center.lon, y: map.center.lat, zoom: map.zoom };
    const [left, right] = xaxis.range;
    const [bottom, top] = yaxis.range;
    return { uirevision, x: (left + right) / 2, y: (bottom + top) / 2, zoom: (right - left) / ground(plot)?.width };
  }

  function restoreView(plot) {
    if (kept?.uirevision !== plot.layout.uirevision) kept = null;
    const isDrawn = plot.layout.map || ground(plot)?.width;
    if (!kept || !isDrawn) return;
    const { x, y, zoom } = kept;
    const now = viewOf(plot);
    if (plot.layout.map) {
      const hasMoved = now.x !== x || now.y !== y || now.zoom !== zoom;
      if (hasMoved) window.Plotly.relayout(plot, { "map.center": { lon: x, lat: y }, "map.zoom": zoom });
    } else if (Math.abs(now.zoom / zoom - 1) > 0.01 || Math.hypot(now.x - x, now.y - y) > 2 * zoom) {
      const { width, height } = ground(plot);
      const around = (middle, pixels) => [middle - (zoom * pixels) / 2, middle + (zoom * pixels) / 2];
      window.Plotly.relayout(plot, { "xaxis.range": around(x, width), "yaxis.range": around(y, height) });
    }
  }

  // Names come most important first. Each shows if it is wholly on the map and meets none that shows already.
  function thinOutNames(plot) {
    const frame = ground(plot);
    if (!frame) return;
    const labels = [...plot.querySelectorAll(".annotation")].sort((a, b) => a.dataset.index - b.dataset.index);
    const boxes = labels.map((label) => label.getBoundingClientRect());
    const taken = [];
    boxes.forEach((box, place) => {
      const shows = taken.length < MOST_SHOWN && isInside(box, frame) && !taken.some((other) => meet(box, other));
      labels[place].style.opacity = shows ? 1 : 0;
      if (shows) taken.push(box);
    });
  }

  function isInside(box, frame) {
    return box.left >= frame.left && box.right <= frame.right && box.top >= frame.top && box.bottom <= frame.bottom;
  }

  function meet(a, b) {
    return a.left < b.right + GAP && b.left < a.right + GAP && a.top < b.bottom + GAP && b.top < a.bottom + GAP;
  }

  // With `clickanywhere`, Plotly tells of a click on no point. Streamlit passes on only selections, so it becomes one.
  function reportGround(plot, { points, xvals, yvals }) {
    if (!plot.layout.clickanywhere || points.length || !xvals) return;
    plot.emit("plotly_selected", { points: [{ customdata: ["ground", xvals[0], yvals[0]] }] });
  }

  function adopt(plot) {
    plot.adopted = true;
    plot.on("plotly_click", (click) => reportGround(plot, click));
    plot.on("plotly_afterplot", () => thinOutNames(plot));
    plot.on("plotly_react", () => restoreView(plot));

    // Only a move that the visitor makes is kept, and not one of `restoreView`.
    let isTouched = false;
    for (const kind of ["pointerdown", "wheel"]) plot.addEventListener(kind, () => (isTouched = true), true);
    plot.on("plotly_relayout", (moved) => {
      if (isTouched && Object.keys(moved).some((name) => /^(.axis|map)\./.test(name))) kept = viewOf(plot);
      thinOutNames(plot);
    });
    restoreView(plot);
    thinOutNames(plot);
  }

  new MutationObserver(() => {
    const plot = document.querySelector(".st-key-chart-desk-map .js-plotly-plot");
    if (plot?.on && plot.layout && !plot.adopted) adopt(plot);
  }).observe(document.body, { childList: true, subtree: true });
})();
