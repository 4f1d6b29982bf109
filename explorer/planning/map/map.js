// Streamlit makes a new chart whenever a figure changes, so Plotly's own `uirevision` never sees two figures.
// This carries the view from one to the next, and shows as many names as there is room for.
(() => {
  if (window.mapViews) return;
  const views = (window.mapViews = new Map());

  const MOST_SHOWN = 24;

  function viewOf({ map, xaxis, yaxis }) {
    return map
      ? { "map.center": { ...map.center }, "map.zoom": map.zoom }
      : { "xaxis.range": [...xaxis.range], "yaxis.range": [...yaxis.range] };
  }

  function declutter(plot) {
    const frame = plot.getBoundingClientRect();
    const labels = [...plot.querySelectorAll(".annotation")].sort((a, b) => a.dataset.index - b.dataset.index);
    const boxes = labels.map((label) => label.getBoundingClientRect());
    const taken = [];
    boxes.forEach((a, place) => {
      const meets = (b) => a.left < b.right + 8 && b.left < a.right + 8 && a.top < b.bottom + 8 && b.top < a.bottom + 8;
      const free = taken.length < MOST_SHOWN && a.left >= frame.left && a.right <= frame.right && !taken.some(meets);
      labels[place].style.opacity = free ? 1 : 0;
      if (free) taken.push(a);
    });
  }

  function adopt(plot) {
    const key = `${plot.layout.uirevision} ${Boolean(plot.layout.map)}`;
    plot.adopted = true;
    plot.on("plotly_afterplot", () => declutter(plot));
    plot.on("plotly_relayout", (moved) => {
      if (Object.keys(moved).some((name) => /^(.axis|map)\./.test(name))) views.set(key, viewOf(plot.layout));
      declutter(plot);
    });
    if (views.has(key)) window.Plotly.relayout(plot, structuredClone(views.get(key)));
    declutter(plot);
  }

  // The card scrolls. Typing a number makes room for the change's preview and button, and making it shows the result.
  const CARD = ".st-key-beside-map";
  document.addEventListener("input", ({ target }) => {
    const card = target.closest?.('[data-testid="stNumberInput"]')?.closest(CARD);
    if (!card) return;
    const frame = card.getBoundingClientRect();
    card.scrollBy({ top: Math.max(0, target.getBoundingClientRect().bottom - (frame.top + frame.bottom) / 2) });
  });
  document.addEventListener("click", ({ target }) => {
    target.closest?.('button[kind="primary"]')?.closest(CARD)?.scrollTo({ top: 0 });
  });

  new MutationObserver(() => {
    const plot = document.querySelector(".st-key-chart-desk-map .js-plotly-plot");
    if (plot?.on && plot.layout && !plot.adopted) adopt(plot);
  }).observe(document.body, { childList: true, subtree: true });
})();
