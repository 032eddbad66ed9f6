const charts = JSON.parse(document.getElementById("charts").textContent);
const axis = { automargin: true, gridcolor: "#edf0f3", zerolinecolor: "#9aa3ae", exponentformat: "none", separatethousands: true };
const config = { responsive: true, displaylogo: false, modeBarButtons: [["toImage", "resetScale2d"]] };

document.querySelectorAll("figure.chart").forEach((figure, index) => {
  const menus = [...figure.querySelectorAll("select")];
  const draw = () => {
    // Plotly writes into what it is given, and each view must start with fresh axes.
    const traces = structuredClone(charts[index].views[menus.map((menu) => menu.selectedIndex).join()] || []);
    const own = structuredClone(charts[index].layout);
    const isStack = traces.some((trace) => trace.stackgroup || (trace.type === "bar" && !trace.orientation));
    const nothing = { text: "Nothing to show", showarrow: false, xref: "paper", yref: "paper", x: 0.5, y: 0.5 };
    const layout = {
      height: 380,
      margin: { l: 10, r: 10, t: 32, b: 10 },
      font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: "#1d2730" },
      hovermode: "x unified",
      hoverlabel: { namelength: -1 },
      legend: { traceorder: isStack ? "reversed" : "normal" },
      annotations: traces.length ? [] : [nothing],
      ...own,
      ...(traces.length ? {} : { height: 120 }),
      xaxis: { ...axis, autotickangles: [0, -90], visible: traces.length > 0, ...own.xaxis },
      yaxis: { ...axis, visible: traces.length > 0, ...own.yaxis },
    };
    Plotly.react(figure.querySelector(".plot"), traces, layout, config);
  };
  menus.forEach((menu) => menu.addEventListener("change", draw));
  draw();
});
