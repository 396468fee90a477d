// The panel of messages: the list of conversations, and the one that is open.

import { get } from "./api.js";
import { composer } from "./compose.js";
import { byId, h, show } from "./dom.js";
import { bulletinBoard, thread, when } from "./thread.js";
import { isUnread, markRead } from "./unread.js";

// These stand beside callsigns, none of which has a colon.
const [board, blank] = [":bulletins", ":new"];

let [status, messages, revision] = [null, [], ""];
let open = null;
let [asked, answered] = [0, 0];

const compose = composer({
  changed: () => load().catch(() => {}), // the header says when there is no contact
  sent(message) {
    if (!messages.some((m) => m.id === message.id)) messages = [...messages, message];
    choose(message.to);
  },
});
const unreadNote = h("span.own", { id: "messages-unread", role: "status" });
const newButton = h("button", { id: "message-new", type: "button" }, "New message");
const list = h("nav", { id: "conversations", "aria-label": "Conversations" });
const view = h("div.scroll", { id: "thread", tabindex: 0, role: "region", "aria-label": "Conversation" });
const pane = h("div.pane", view, compose.element);

byId("messages-panel").append(
  h("div.bar", h("h2", { id: "messages-title" }, "Messages"), unreadNote, newButton, compose.logOutButton),
  h("div.mail", list, pane));

const peerOf = (m) => (m.kind === "bulletin" ? board : m.kind === "sent" ? m.to : m.from);

// Gives each conversation's messages, the latest conversation first and the bulletins last.
function conversations() {
  const all = new Map();
  for (const m of messages) all.set(peerOf(m), [...(all.get(peerOf(m)) ?? []), m]);
  const rank = ([peer, its]) => (peer === board ? 0 : its.at(-1).id);
  return new Map([...all].sort((a, b) => rank(b) - rank(a)));
}

function entry(peer, its) {
  const last = its.at(-1);
  return h(isUnread(status.call, peer, its) ? "button.unread" : "button", { type: "button", "data-peer": peer, "aria-current": peer === open },
    h("b", peer === board ? "Bulletins" : peer),
    h("span.at", peer === board ? its.length : when(last.time, status.time, { short: true })),
    h("span.last", h("bdi", last.text)));
}

function content(its) {
  if (open === board && its) return bulletinBoard(its, status.time);
  if (its) return thread(its, status);
  if (open === blank) return h("p.empty", "A new message. Give a callsign, or BLN1 for a bulletin.");
  return h("p.empty", `No messages yet. Those to ${status.call} that no add-on answers appear here, and so do bulletins.`);
}

function draw() {
  const all = conversations();
  if (open !== blank && !all.has(open)) open = all.keys().next().value ?? null;
  const atEnd = view.scrollHeight - view.scrollTop - view.clientHeight < 40;
  const unread = [...all].filter(([peer, its]) => isUnread(status.call, peer, its)).length;
  show(unreadNote, unread > 0 && `${unread} unread`);
  show(list, [...all].map(([peer, its]) => entry(peer, its)));
  show(view, content(all.get(open)));
  if (atEnd && open !== board) view.scrollTop = view.scrollHeight;
  compose.address(open?.startsWith(":") ? null : open);
}

function read() {
  if (!status) return;
  markRead(status.call, conversations(), open);
  draw();
}

function choose(peer) {
  open = peer;
  read();
  view.scrollTop = open === board ? 0 : view.scrollHeight;
}

async function load() {
  const mine = ++asked;
  const answer = await get("messages", { revision });
  if (mine < answered) return;
  answered = mine;
  if (answer.messages) [messages, revision] = [answer.messages, answer.revision];
  newButton.hidden = !answer.logged_in;
  compose.allow(answer, status);
  if (answer.messages && pane.matches(":focus-within") && document.hasFocus()) read();
  else draw();
}

export function followMessages(latest) {
  status = latest;
  return load();
}

newButton.hidden = true;
newButton.addEventListener("click", () => {
  choose(blank);
  compose.focus();
});
list.addEventListener("click", (event) => {
  const button = event.target.closest("[data-peer]");
  if (button) choose(button.dataset.peer);
});
pane.addEventListener("focusin", (event) => {
  if (event.target.closest("#message-form")) open ??= blank; // or a first message would take the place of the addressee being typed
  read();
});
