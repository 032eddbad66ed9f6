const charts = JSON.parse(document.getElementById("charts").textContent);
const axis = { automargin: true, gridcolor: "#edf0f3", zerolinecolor: "#9aa3ae", exponentformat: "none", separatethousands: true };
const config = { responsive: true, displaylogo: false, modeBarButtons: [["toImage", "resetScale2d"]] };
const phone = matchMedia("(max-width: 700px)");

// Long names on the axis of a sideways chart would leave a phone no room for the bars.
const wrapped = (text) => text.replace(/(.{10,}?)[ _](?=.{4})/g, "$1<br>");

function fitToPhone(layout, traces) {
  const entries = layout.showlegend || traces.length > 1 ? traces.length : 0;
  layout.legend = { ...layout.legend, orientation: "h", font: { size: 10 }, yref: "container", y: 0, yanchor: "bottom", x: 0, xref: "container" };
  layout.height += 10 * entries;
  layout.dragmode = false; // A finger must be able to scroll past.
  layout.margin = { l: 0, r: 4, t: 12, b: 10 };
  if (traces[0]?.orientation === "h") {
    layout.yaxis = { ...layout.yaxis, tickvals: traces[0].y, ticktext: traces[0].y.map(wrapped), tickfont: { size: 10 } };
    layout.height += 8 * traces[0].y.length;
  }
}

document.querySelectorAll("figure.chart").forEach((figure, index) => {
  const menus = [...figure.querySelectorAll("select")];
  const plot = figure.querySelector(".plot");
  const draw = () => {
    const view = menus.map((menu) => menu.selectedIndex).join();
    // Plotly writes into what it is given, and each view must start with fresh axes.
    const traces = structuredClone(charts[index].views[view] || []);
    const { leastWidth, ...own } = structuredClone(charts[index].layout);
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
    if (view in charts[index].yTitles) layout.yaxis.title.text = charts[index].yTitles[view];
    if (phone.matches) fitToPhone(layout, traces);
    plot.style.minWidth = `${leastWidth || 0}px`;
    plot.style.height = `${layout.height}px`;
    Plotly.react(plot, traces, layout, { ...config, displayModeBar: phone.matches ? false : "hover" });
  };
  [...menus, phone].forEach((each) => each.addEventListener("change", draw));
  draw();
});

document.querySelectorAll("figure.drawing").forEach((figure) => {
  const menu = figure.querySelector("select");
  const draw = () => figure.querySelectorAll(".view").forEach((view, index) => (view.hidden = index !== menu.selectedIndex));
  menu.addEventListener("change", draw);
  draw();
});

document.querySelectorAll("input[type=search]").forEach((box) => {
  box.addEventListener("input", () => {
    const words = box.value.toLowerCase().split(/\s+/);
    for (const row of box.closest("figure").querySelectorAll("tbody tr")) {
      const text = [...row.cells].map((cell) => cell.textContent).join(" ").toLowerCase();
      row.hidden = !words.every((word) => text.includes(word));
    }
  });
});

// A phone shows no scroll bar, and what is cut off must not pass for the whole.
const hints = new ResizeObserver((entries) => {
  for (const { target } of entries) target.parentElement.classList.toggle("cut", target.scrollWidth > target.clientWidth + 4);
});
document.querySelectorAll(".scroll").forEach((each) => hints.observe(each));
