// Which conversations this browser has not read. The station does not know, as reading changes nothing there.

const key = (call) => `digid read ${call}`;
const marks = new Map();

// A browser may forbid storage. Then the marks last as long as the page.
function marksOf(call) {
  if (!marks.has(call)) {
    try {
      marks.set(call, new Map(JSON.parse(localStorage.getItem(key(call)))));
    } catch {
      marks.set(call, new Map());
    }
  }
  return marks.get(call);
}

const lastReceived = (messages = []) => messages.findLast((m) => m.kind === "received")?.time;

export const isUnread = (call, peer, messages) => Boolean(lastReceived(messages)) && lastReceived(messages) !== marksOf(call).get(peer);

export function markRead(call, conversations, peer) {
  const read = marksOf(call).set(peer, lastReceived(conversations.get(peer)));
  try {
    localStorage.setItem(key(call), JSON.stringify([...read].filter(([name]) => conversations.has(name))));
  } catch {
    // see above
  }
}
