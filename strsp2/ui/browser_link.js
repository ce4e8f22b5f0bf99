// Keeps the draft's id in a cookie, and reports the window's size when it has changed by much.
export default function ({ data, setStateValue }) {
  if (data.cookie) {
    document.cookie = data.cookie;
  }
  let timer;
  const report = () => {
    const size = [window.innerWidth, window.innerHeight];
    if (size.some((pixels, axis) => Math.abs(pixels - data.size[axis]) > 120)) {
      setStateValue("size", size);
    }
  };
  const later = () => {
    clearTimeout(timer);
    timer = setTimeout(report, 400);
  };
  report();
  window.addEventListener("resize", later);
  return () => {
    clearTimeout(timer);
    window.removeEventListener("resize", later);
  };
}
