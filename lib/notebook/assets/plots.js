// Replaces each figure's picture by the interactive plot. The picture stays if plotly fails.
for (const figure of document.querySelectorAll('figure.plot')) {
  const { data, layout = {}, config, frames } = JSON.parse(figure.querySelector('script').textContent);
  const target = figure.appendChild(document.createElement('div'));
  // The page sets the width, so that a plot fits a narrow window.
  target.style.maxWidth = layout.width ? `${layout.width}px` : '';
  target.style.height = `${layout.height ?? 450}px`;
  Plotly.newPlot(target, {
    data,
    frames,
    layout: { ...layout, width: undefined, autosize: true },
    config: { displaylogo: false, ...config, responsive: true },
  }).then(() => figure.querySelector(':scope > img')?.remove());
}
