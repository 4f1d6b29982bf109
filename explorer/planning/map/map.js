// What the map needs that Streamlit's chart does not do: keep the view, thin out the names, and report open ground.
// tests/browser/test_map.py fails if Streamlit or Plotly move what this leans on.
(() => {
  if (window.mapIsWatched) return;
  window.mapIsWatched = true;

  const MOST_SHOWN = 24;
  const GAP = 8; // pixels between two names

  // Streamlit makes a new chart whenever a figure changes, so Plotly's own `uirevision` never sees two figures.
  // The visitor's view is carried to the next chart for as long as that value stays the same.
  let kept = { revision: null, view: null };

  function keepView(plot) {
    const { map, xaxis, yaxis, uirevision } = plot.layout;
    const view = map
      ? { "map.center": { ...map.center }, "map.zoom": map.zoom }
      : { "xaxis.range": [...xaxis.range], "yaxis.range": [...yaxis.range] };
    kept = { revision: uirevision, view };
  }

  function restoreView(plot) {
    if (kept.revision === plot.layout.uirevision) window.Plotly.relayout(plot, structuredClone(kept.view));
    else kept = { revision: null, view: null };
  }

  // Names come most important first. Each shows if it is wholly on the map and meets none that shows already.
  function thinOutNames(plot) {
    const ground = plot.querySelector(".nsewdrag")?.getBoundingClientRect();
    if (!ground) return;
    const labels = [...plot.querySelectorAll(".annotation")].sort((a, b) => a.dataset.index - b.dataset.index);
    const boxes = labels.map((label) => label.getBoundingClientRect());
    const taken = [];
    boxes.forEach((box, place) => {
      const shows = taken.length < MOST_SHOWN && isInside(box, ground) && !taken.some((other) => meet(box, other));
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
    plot.on("plotly_relayout", (moved) => {
      if (Object.keys(moved).some((name) => /^(.axis|map)\./.test(name))) keepView(plot);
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
