// What stands below a conversation: the form that sends, the one that logs in, or why there is neither.
// The station checks each message. The counter is only a help.

import { get, post } from "./api.js";
import { h, show } from "./dom.js";

const maxBytes = 67;

// changed is called after each request, and sent with a message that the station has queued.
export function composer({ changed, sent }) {
  const plain = { autocomplete: "off", required: "" };
  const to = h("input", { id: "message-to", placeholder: "To", "aria-label": "Addressee", autocapitalize: "characters", spellcheck: "false", ...plain });
  const text = h("input", { id: "message-text", "aria-label": "Text", "aria-describedby": "message-room", enterkeyhint: "send", ...plain });
  const room = h("span", { id: "message-room", title: "Room left" });
  const port = h("select", { id: "message-port", "aria-label": "Port that sends it" });
  const sendForm = h("form", { id: "message-form" }, to, h("div.field", text, room), port, h("button.primary", "Send"));

  const password = h("input", { id: "password", type: "password", placeholder: "Password", "aria-label": "Password", autocomplete: "current-password", required: "" });
  const user = h("input", { autocomplete: "username", hidden: "" }); // by which a password manager files it
  const loginForm = h("form", { id: "login-form" }, user, h("label.quiet", { for: "password" }, "Log in to send"), password, h("button.primary", "Log in"));
  const logOutButton = h("button", { id: "logout", type: "button" }, "Log out");

  const readOnly = h("p.quiet", { id: "read-only" }, "Read-only. To send from here, run ", h("span.code", "digid password"), " on the station.");
  const failure = h("p.bad", { id: "message-failure", role: "alert" });
  for (const element of [sendForm, loginForm, logOutButton, readOnly]) element.hidden = true;

  // Each conversation keeps its own draft, so that none goes to the wrong station.
  const drafts = new Map();
  let [peer, busy] = [null, false];

  function count() {
    const left = maxBytes - new TextEncoder().encode(text.value.trim()).length;
    show(room, String(left).replace("-", "−"));
    room.className = left < 0 ? "bad" : "quiet";
  }

  // One request at a time, so that a second Enter sends no second message.
  const act = (element, type, failed, action) => element.addEventListener(type, async (event) => {
    event.preventDefault();
    if (busy) return;
    busy = true;
    element.setAttribute("aria-busy", "true");
    show(failure);
    try {
      await action();
    } catch (error) {
      const lost = error.name !== "Error"; // and not the station's refusal
      show(failure, lost ? "The station did not answer. It may still have taken the request." : `${failed}: ${error.message}`);
    }
    busy = false;
    element.removeAttribute("aria-busy");
    changed();
  });

  act(sendForm, "submit", "Not sent", async () => {
    const [draftOf, typed] = [peer, text.value];
    const message = await post("messages", { to: peer ?? to.value, text: typed, port: port.value });
    drafts.delete(draftOf);
    if (peer === draftOf && text.value === typed) to.value = text.value = "";
    count();
    sent(message);
  });
  act(loginForm, "submit", "Not logged in", async () => {
    const typed = password.value;
    password.value = "";
    await post("login", { password: typed });
    if (!(await get("messages")).logged_in) throw new Error("the password is right, but the browser did not keep the cookie");
    await changed();
    focus();
  });
  act(logOutButton, "click", "Not logged out", () => post("logout"));
  text.addEventListener("input", count);
  count();

  const focus = () => (peer ? text : to).focus();

  return {
    element: h("div.compose", sendForm, loginForm, readOnly, failure),
    logOutButton,
    focus,
    allow({ has_password, logged_in }, status) {
      sendForm.hidden = logOutButton.hidden = !logged_in;
      loginForm.hidden = !has_password || logged_in;
      readOnly.hidden = has_password;
      user.value = status.call;
      const names = status.ports.filter((p) => p.transmit).map((p) => p.name);
      show(port, h("option", { value: "" }, "Auto"), names.map((name) => h("option", { value: name }, name)));
      port.hidden = names.length < 2;
    },
    // Takes the station to write to, or null to ask for one.
    address(next) {
      if (next !== peer) {
        drafts.set(peer, text.value);
        [peer, text.value] = [next, drafts.get(next) ?? ""];
        show(failure);
        count();
      }
      to.hidden = to.disabled = peer !== null;
      text.placeholder = peer ? `Message to ${peer}` : "Message";
    },
  };
}
