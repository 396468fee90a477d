// What the last save did to the recent traffic.

import { byId, h, show } from "./dom.js";
import { clock } from "./format.js";
import { packetText, tag, why } from "./packet.js";

const side = (label, { headline, repeats }) =>
  h("p.verdict", h("span.quiet", label), tag(headline.fate), why({ ...headline, reason: repeats || headline.reason }));

export function showChanges(changes) {
  byId("changes-panel").hidden = !changes.summary;
  show(byId("changes-summary"), changes.summary.replace(/^./, (first) => first.toUpperCase()));
  show(byId("changes"), changes.packets.toReversed().map((p) =>
    h("li", h("p", h("time.quiet", clock(p.time)), " ", packetText(p.text)), side("before", p.before), side("now", p.after))));
}
