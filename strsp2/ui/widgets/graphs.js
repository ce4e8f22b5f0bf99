// Streamlit replaces a chart whenever its figure changes, so each new one is listened to in turn.
export default function ({ data, setStateValue, setTriggerValue }) {
  const heard = new Set();
  const listeners = new AbortController();
  let timer, hovered, press;

  const trainOf = (event) => event.points?.[0]?.customdata;
  const find = (train) => train !== undefined && setTriggerValue("click", train);
  // Plotly loses a click that comes within 50 ms of a move. Its own is needed for a touch only.
  const onPress = (event) => {
    const onChart = charts().some((chart) => chart.contains(event.target));
    const isClick = onChart && event.pointerType === "mouse" && event.button === 0;
    press = { train: isClick ? hovered : undefined, x: event.clientX, y: event.clientY };
  };
  const onRelease = (event) => {
    if (press && Math.hypot(event.clientX - press.x, event.clientY - press.y) < 4) {
      find(press.train);
    }
  };
  const onRelayout = (change) => {
    if (Object.keys(change).some((key) => /^xaxis\d*\.(auto)?range/.test(key))) {
      clearTimeout(timer);
      timer = setTimeout(reportWindow, 120);
    }
  };
  const handlers = Object.entries({
    plotly_hover: (event) => (hovered = trainOf(event)),
    plotly_unhover: () => (hovered = undefined),
    plotly_click: (event) => trainOf(event) !== press?.train && find(trainOf(event)),
    plotly_relayout: onRelayout,
  });
  const reportWindow = () => {
    const range = charts().at(-1)?.layout.xaxis.range;
    if (range) {
      setStateValue("window", [...range, Date.now()]);
    }
  };
  const charts = () => [...document.querySelectorAll(`.st-key-${data.chart} .js-plotly-plot`)];
  const listen = () => {
    for (const chart of heard) {
      if (!chart.isConnected) {
        heard.delete(chart);
      }
    }
    for (const chart of charts().filter((each) => each.on && !heard.has(each))) {
      heard.add(chart);
      hovered = undefined;
      handlers.forEach(([name, handler]) => chart.on(name, handler));
    }
  };

  // The function runs again on new data, and only its last clean-up is called.
  window.strsp2StopListening?.();
  const observer = new MutationObserver(listen);
  observer.observe(document.body, { childList: true, subtree: true });
  listen();
  const options = { capture: true, signal: listeners.signal };
  document.addEventListener("pointerdown", onPress, options);
  document.addEventListener("pointerup", onRelease, options);
  window.strsp2StopListening = () => {
    observer.disconnect();
    listeners.abort();
    for (const chart of heard) {
      handlers.forEach(([name, handler]) => chart.removeListener?.(name, handler));
    }
  };
  return window.strsp2StopListening;
}
