// Prints a page of its own, through a frame that nobody sees. Each press has its own token.
export default function ({ data }) {
  if (window.strsp2Printed === data.token) {
    return;
  }
  window.strsp2Printed = data.token;
  document.getElementById("strsp2-print")?.remove();
  const frame = document.createElement("iframe");
  frame.id = "strsp2-print";
  frame.style = "position: fixed; width: 0; height: 0; border: 0";
  frame.srcdoc = data.page;
  frame.onload = () => frame.contentWindow.print();
  document.body.append(frame);
}
