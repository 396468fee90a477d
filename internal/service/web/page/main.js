// Polls the station and hands what it says to the panels.

import { get } from "./api.js";
import { showChanges } from "./changes.js";
import { byId } from "./dom.js";
import { offerPorts } from "./explain.js";
import { showHeader, showLink } from "./header.js";
import { showHeard } from "./heard.js";
import { showMap } from "./map/map.js";
import { followMarks } from "./map/marks.js";
import { followMessages } from "./messages.js";
import { showPorts } from "./ports.js";
import { showRules } from "./rules.js";
import { showPasses, showScripts } from "./scripts.js";
import { followTraffic } from "./traffic.js";

const pause = 1000;
const pauseAfterFailure = 3000;

// Returns a function that asks again only if the answer is older than maxAge, or was to another query.
function cached(name) {
  let answer, key, time;
  return async (maxAge, query = {}) => {
    if (key !== JSON.stringify(query) || performance.now() - time > maxAge) {
      answer = await get(name, query);
      [key, time] = [JSON.stringify(query), performance.now()];
    }
    return answer;
  };
}

const getHeard = cached("heard");
const getChanges = cached("changes");
const getCoverage = cached("coverage");
const getTiles = cached("tiles");
const getHistory = cached("history");

async function refresh() {
  const status = await get("status");
  const span = byId("span").querySelector(":checked").value;
  const [heard, history, changes, coverage, tiles] = await Promise.all([
    getHeard(Math.min(status.stations * 50, 15_000)), // a long list is slow on a thin link
    getHistory(span === "hour" ? 4500 : 60_000, { span }),
    getChanges(Infinity, { loaded: status.loaded }),
    getCoverage(15_000),
    getTiles(60_000, { loaded: status.loaded }),
    followMarks(),
    followTraffic(),
    followMessages(status),
  ]);
  showHeader(status);
  showPorts(status, history);
  showHeard(status, heard);
  showMap(status, coverage, tiles);
  showChanges(changes);
  showRules(status);
  showScripts(status);
  showPasses(status);
  offerPorts(status);
}

async function poll() {
  let next = pause;
  try {
    if (!document.hidden) {
      await refresh();
      showLink(null);
    }
  } catch (error) {
    showLink(error);
    next = pauseAfterFailure;
  }
  setTimeout(poll, next);
}

poll();
