// The box that explains a typed packet.

import { get } from "./api.js";
import { byId, h, show } from "./dom.js";
import { packetText, steps, tag, why } from "./packet.js";

const [input, ports, output] = ["packet", "explain-port", "explanation"].map(byId);
let asked = 0;

export function offerPorts(status) {
  show(ports, status.ports.map((port) => h("option", { value: port.name }, port.name)));
  ports.hidden = status.ports.length < 2;
}

export function explain(packet, port) {
  [input.value, ports.value] = [packet, port];
  input.focus();
  ask();
}

async function ask() {
  const mine = ++asked;
  input.value ||= input.placeholder;
  output.setAttribute("aria-busy", "true");
  const content = await get("explain", { packet: input.value, port: ports.value }).then(
    (result) => [h("p.verdict", tag(result.headline.fate), why(result.headline)), packetText(result.text), steps(result.steps)],
    (error) => h("p.failure", error.message));
  if (mine !== asked) return;
  output.removeAttribute("aria-busy");
  show(output, content);
}

byId("explain").addEventListener("submit", (event) => {
  event.preventDefault();
  ask();
});
