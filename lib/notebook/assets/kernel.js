// The classic Jupyter Notebook loads this from the kernelspec. It teaches the page to draw plotly outputs.
define(['require', 'base/js/namespace', 'notebook/js/outputarea'], (require, Jupyter, { OutputArea }) => {
  const type = 'application/vnd.plotly.v1+json';

  function append(figure, metadata, element) {
    const area = this.create_output_subarea(metadata, 'output_plotly', type);
    element.append(area);
    const target = area[0].appendChild(document.createElement('div'));
    target.style.minHeight = `${figure.layout?.height ?? 450}px`;
    // Once the area is in the page and has a width; on a copy, since plotly writes into what Jupyter will save.
    setTimeout(() => Plotly.newPlot(target, structuredClone(figure)));
    return area;
  }

  function register() {
    OutputArea.prototype.register_mime_type(type, append, { safe: true, index: 0 });
    for (const cell of Jupyter.notebook.get_cells()) {
      if (cell.output_area?.outputs.some((output) => output.data?.[type])) Jupyter.notebook.render_cell_output(cell);
    }
  }

  return {
    onload() {
      // The bundle is not an AMD module, so it takes a plain script element.
      const script = Object.assign(document.createElement('script'), { src: require.toUrl('./plotly.js') });
      script.addEventListener('load', register);
      document.head.append(script);
    },
  };
});
