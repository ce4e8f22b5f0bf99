// Streamlit replaces a chart whenever its figure changes, so each new one is listened to in turn.
export default function ({ data, setStateValue, setTriggerValue }) {
  const heard = new Set();
  let timer;

  const onClick = (event) => {
    const train = event.points?.[0]?.customdata;
    if (train !== undefined) {
      setTriggerValue("click", train);
    }
  };
  const onRelayout = (change) => {
    if (Object.keys(change).some((key) => /^xaxis\d*\.(auto)?range/.test(key))) {
      clearTimeout(timer);
      timer = setTimeout(reportWindow, 120);
    }
  };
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
      chart.on("plotly_click", onClick);
      chart.on("plotly_relayout", onRelayout);
    }
  };

  // The function runs again on new data, and only its last clean-up is called.
  window.strsp2StopListening?.();
  const observer = new MutationObserver(listen);
  observer.observe(document.body, { childList: true, subtree: true });
  listen();
  window.strsp2StopListening = () => {
    observer.disconnect();
    for (const chart of heard) {
      chart.removeListener?.("plotly_click", onClick);
      chart.removeListener?.("plotly_relayout", onRelayout);
    }
  };
  return window.strsp2StopListening;
}
