// Reports the handle's position while it moves. Each report waits for the server's answer to the last, so a slow
// server skips positions and never falls behind. Letting go, or a key, always reports.
export default function ({ data, parentElement, setStateValue }) {
  const input = parentElement.querySelector("input");
  const report = () => {
    input.sent = Date.now();
    input.unsent = false;
    setStateValue("moved", { position: Number(input.value), at: input.sent });
  };

  input.max = data.last;
  input.setAttribute("aria-label", data.label);
  input.setAttribute("aria-valuetext", data.text);
  if (input.sent === data.answered) input.sent = undefined;
  if (input.sent === undefined) {
    if (input.unsent) report();
    else input.value = data.position;
  }

  input.oninput = () => (input.sent === undefined ? report() : (input.unsent = true));
  input.onchange = () => input.unsent && report();
}
