export default function ({ data, setStateValue }) {
  if (data.cookie) {
    document.cookie = data.cookie;
  }
  const listeners = new AbortController();
  reportSize(data.size, setStateValue, listeners.signal);
  rerunOnReconnecting(setStateValue, listeners.signal);
  holdLinksAfterEdits(listeners.signal);
  return () => listeners.abort();
}

// Each report reruns the page, so small changes are not reported.
function reportSize(known, setStateValue, signal) {
  let timer;
  const report = () => {
    const size = [window.innerWidth, window.innerHeight];
    if (!signal.aborted && size.some((pixels, axis) => Math.abs(pixels - known[axis]) > 120)) {
      setStateValue("size", size);
    }
  };
  const later = () => {
    clearTimeout(timer);
    timer = setTimeout(report, 400);
  };
  window.addEventListener("resize", later, { signal });
  report();
}

// After a server restart the page still shows the old server's widgets, whose edits would go nowhere.
function rerunOnReconnecting(setStateValue, signal) {
  const STATE = "data-test-connection-state";
  const app = document.querySelector(`[${STATE}]`);
  const observer = new MutationObserver(() => {
    if (app.getAttribute(STATE) === "CONNECTED") {
      setStateValue("size", [window.innerWidth, window.innerHeight, Date.now()]);
    }
  });
  observer.observe(app, { attributeFilter: [STATE] });
  signal.addEventListener("abort", () => observer.disconnect());
}

// Streamlit's grid sends an edit 150 ms after it is made, and drops it if the page is left first.
function holdLinksAfterEdits(signal) {
  const HOLD_MS = 350;
  const options = { capture: true, signal };
  const noteEdit = (event) => {
    const inGrid = event.type === "keydown" && event.target.closest?.('[data-testid="stDataFrame"]');
    if (inGrid || document.querySelector("#portal .gdg-input")) {
      window.strsp2EditedAt = performance.now();
    }
  };
  const holdLink = (event) => {
    const link = event.target.closest?.('a[data-testid="stPageLink-NavLink"]');
    const wait = (window.strsp2EditedAt ?? -HOLD_MS) + HOLD_MS - performance.now();
    if (link && wait > 0) {
      event.preventDefault();
      event.stopPropagation();
      setTimeout(() => link.click(), wait + 1);
    }
  };
  document.addEventListener("keydown", noteEdit, options);
  document.addEventListener("pointerdown", noteEdit, options);
  document.addEventListener("click", holdLink, options);
}
