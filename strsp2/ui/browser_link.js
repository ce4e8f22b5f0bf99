const APP = '[data-testid="stApp"]';
const GRID = '[data-testid="stDataFrame"]';
const OPEN_CELL = "#portal .gdg-input";
// Streamlit's grid sends an edit 150 ms after it is made, and drops it if it is gone by then.
const GRID_MS = 350;

export default function ({ data, setStateValue }) {
  const listeners = new AbortController();
  const lookAgain = () => setStateValue("look", [ownDrafts(data.cookie).join("-"), Date.now()]);
  rememberDraft(data);
  reportSize(data.size, setStateValue, listeners.signal);
  rerunOnReconnecting(setStateValue, listeners.signal);
  catchUpOnReturning(lookAgain, listeners.signal);
  refreshGridOnLeaving(lookAgain, listeners.signal);
  holdLinksAfterEdits(listeners.signal);
  holdDownloadsAfterTyping(listeners.signal);
  return () => listeners.abort();
}

function ownDrafts({ name }) {
  const cookie = document.cookie.split("; ").find((each) => each.startsWith(`${name}=`));
  return cookie ? cookie.slice(name.length + 1).split("-") : [];
}

// A draft comes first when it is edited. One that is only looked at takes the last place.
function rememberDraft({ cookie, draft, lastEdit }) {
  if (!draft) return;
  const isEdited = lastEdit && lastEdit !== window.strsp2LastEdit;
  window.strsp2LastEdit = lastEdit;
  const known = ownDrafts(cookie);
  const others = known.filter((id) => id !== draft).slice(0, cookie.most - 1);
  const ids = isEdited ? [draft, ...others] : known.includes(draft) ? known : [...others, draft];
  document.cookie = `${cookie.name}=${ids.join("-")}; path=/; max-age=${cookie.seconds}; samesite=strict`;
  if (isEdited) {
    localStorage.setItem(cookie.name, lastEdit);
  }
}

// Other tabs hear of an edit through the storage, and catch up once the user is back with them.
function catchUpOnReturning(lookAgain, signal) {
  const catchUp = () => {
    if (window.strsp2IsBehind && document.hasFocus()) {
      window.strsp2IsBehind = false;
      lookAgain();
    }
  };
  const fallBehind = (event) => {
    window.strsp2IsBehind ||= event.key?.startsWith("strsp2");
    catchUp();
  };
  window.addEventListener("storage", fallBehind, { signal });
  window.addEventListener("focus", catchUp, { signal });
}

// A grid that is drawn anew loses the focus. So it waits for the user to leave it: see editor.py.
function refreshGridOnLeaving(lookAgain, signal) {
  let timer;
  const onLeaving = (event) => {
    if (!event.target.closest?.(GRID)) return;
    if (event.type === "pointerleave" && !event.target.matches(GRID)) return;
    clearTimeout(timer);
    timer = setTimeout(() => {
      const isTyping = performance.now() - window.strsp2EditedAt < GRID_MS;
      const stays = event.type === "focusout" && document.activeElement.closest(`${GRID}, #portal`);
      const isBehind = document.querySelector('[class*="st-key-grid-behind"]');
      if (isBehind && !stays && !isTyping && !document.querySelector(OPEN_CELL)) lookAgain();
    }, 2 * GRID_MS);
  };
  for (const type of ["focusout", "pointerleave"]) {
    document.addEventListener(type, onLeaving, { capture: true, signal });
  }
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

function holdLinksAfterEdits(signal) {
  const options = { capture: true, signal };
  const noteEdit = (event) => {
    const inGrid = event.type === "keydown" && event.target.closest?.(GRID);
    if (inGrid || document.querySelector(OPEN_CELL)) {
      window.strsp2EditedAt = performance.now();
    }
  };
  const holdLink = (event) => {
    const link = event.target.closest?.('a[data-testid="stPageLink-NavLink"]');
    const wait = (window.strsp2EditedAt ?? -GRID_MS) + GRID_MS - performance.now();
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

// Text is sent when its field is left, but a download is of the page as it was drawn before that.
function holdDownloadsAfterTyping(signal) {
  const BUTTONS = '[data-testid="stDownloadButton"] button';
  const options = { capture: true, signal };
  const noteTyping = (event) => {
    window.strsp2Typed = event.target.matches(
      `[data-testid="stTextInput"]:not([data-testid="stForm"] *) input, ${OPEN_CELL}`,
    );
  };
  const holdDownload = async (event) => {
    const button = event.target.closest?.(BUTTONS);
    const typed = window.strsp2Typed;
    window.strsp2Typed = false;
    if (!button || !typed) return;
    event.preventDefault();
    event.stopPropagation();
    const namesakes = () =>
      [...document.querySelectorAll(BUTTONS)].filter((each) => each.textContent === button.textContent);
    const place = namesakes().indexOf(button);
    await scriptIs((state) => state !== "notRunning", 4 * GRID_MS);
    await scriptIs((state) => state === "notRunning", 10_000);
    namesakes()[place]?.click();
  };
  document.addEventListener("input", noteTyping, options);
  document.addEventListener("click", holdDownload, options);
}

async function scriptIs(test, mostMs) {
  const until = performance.now() + mostMs;
  while (!test(document.querySelector(APP).dataset.testScriptState) && performance.now() < until) {
    await new Promise((resume) => setTimeout(resume, 15));
  }
}
