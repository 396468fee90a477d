// What is known of the chosen station or object.

import { filterButton, h } from "../dom.js";
import { ago, clock, compass, count, distance, place } from "../format.js";
import { locator } from "./geo.js";
import { symbolName } from "./symbols.js";

const known = (value) => value !== undefined;
const list = (...parts) => parts.filter(Boolean).join(" · ");
const ambiguities = ["", "0.1 minute", "1 minute", "10 minutes", "1 degree"];

function weather(w) {
  const figure = (name, value, places, unit) => known(value) && h("div", h("dt", name), h("dd", value.toFixed(places).replace("-", "−"), h("small", unit)));
  return h("dl.weather",
    figure("Air", w.temperature_c, 1, " °C"), figure("Humidity", w.humidity, 0, "%"), figure("Pressure", w.pressure_hpa, 0, " hPa"),
    figure(known(w.wind_direction) ? `Wind ${compass(w.wind_direction)}` : "Wind", w.wind_kmh, 0, " km/h"), figure("Gusts", w.gust_kmh, 0, " km/h"),
    figure("Rain, 1 h", w.rain_1h_mm, 1, " mm"), figure("Rain, 24 h", w.rain_24h_mm, 1, " mm"), figure("Rain today", w.rain_today_mm, 1, " mm"),
    figure("Snow, 24 h", w.snow_24h_mm, 0, " mm"), figure("Sunlight", w.luminosity_wm2, 0, " W/m²"));
}

const routeWords = (route) =>
  (route.length === 0 ? "direct" : `through ${route.map((call) => (call === "?" ? "an unnamed digipeater" : call)).join(" → ")}`);

// point is the place of the trail whose packet is shown. others are the marks that no zoom can part from this one.
export function card({ mark, last, alone, way }, point, others, now) {
  const fact = (name, ...value) => value[0] && [h("dt", name), h("dd", value)];
  const when = (time) => h("span.quiet", ` ${ago(time, now)}`);
  const earlier = point !== mark.place;
  return [
    h("div.card-head",
      h("h3.code", mark.name), h("span.quiet", list(symbolName(mark), mark.owner && `object of ${mark.owner}`)),
      h("button", { type: "button", "data-close": "", "aria-label": "Close" }, "×")),
    mark.comment && h("p.said", h("bdi", mark.comment)),
    mark.weather && weather(mark.weather),
    h("dl.facts",
      fact("Status", mark.status && h("bdi", mark.status), when(mark.status_time)),
      fact("Weather", mark.weather && ago(mark.weather_time, now)),
      fact("Heard", list(ago(last, now), mark.ports.map((p) => p.port).join(", "), mark.internet && "from the internet")),
      fact("Distance", way && `${distance(way.km)} ${compass(way.bearing)} · ${Math.round(way.bearing) % 360}°`),
      fact("Motion", list(mark.speed_kmh > 0 && `${Math.round(mark.speed_kmh)} km/h ${known(mark.course) ? compass(mark.course) : ""}`,
        known(mark.altitude_m) && `${count(Math.round(mark.altitude_m))} m high`)),
      fact(earlier ? `At ${clock(point.at).slice(0, 5)}` : "Position", point
        ? list(place(point.latitude, point.longitude), locator(point), mark.ambiguity && `known to ${ambiguities[mark.ambiguity]}`) : "not sent"),
      fact("Came", point?.routes.length > 0 && point.routes.map((route) => h("div", routeWords(route)))),
      fact("Also here", others.length > 0 && others.map(({ id, name }) => [h("button.link", { type: "button", "data-mark": id }, name), " "]))),
    alone && h("p.key.ringed", "Only this digipeater repeated it"),
    filterButton(mark.owner ?? mark.name, "Show its packets"),
  ];
}
