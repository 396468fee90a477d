// The part of the world that the map shows. Pixels are those of CSS, from the map's top left corner.

import { sideKM, unproject } from "./geo.js";

const [minZoom, maxZoom, maxFitZoom] = [1.5, 19, 13];
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

// The world is round, so of the two ways east and west the shorter counts.
const shortest = (dx) => dx - Math.round(dx);

export const camera = {
  x: 0.5, y: 0.4, zoom: minZoom, width: 0, height: 0,
  // side is the width of the whole world in pixels.
  side: 256 * 2 ** minZoom,

  // With near, a pixel's x, it gives the copy of the world that is nearest to that.
  toScreen({ x, y }, near = this.width / 2) {
    const dx = x - this.x - (near - this.width / 2) / this.side;
    return { x: near + shortest(dx) * this.side, y: this.height / 2 + (y - this.y) * this.side };
  },

  toWorld({ x, y }) {
    return { x: this.x + (x - this.width / 2) / this.side, y: this.y + (y - this.height / 2) / this.side };
  },

  shows({ x, y }, margin = 0) {
    return x > -margin && y > -margin && x < this.width + margin && y < this.height + margin;
  },

  kmPerPixel() {
    return sideKM(unproject(this).latitude) / this.side;
  },

  moveTo({ x, y }, zoom = this.zoom) {
    [this.x, this.y, this.zoom] = [x - Math.floor(x), clamp(y, 0, 1), clamp(zoom, minZoom, maxZoom)];
    this.side = 256 * 2 ** this.zoom;
  },

  pan(dx, dy) {
    this.moveTo({ x: this.x - dx / this.side, y: this.y - dy / this.side });
  },

  // The place under the pixel stays there.
  zoomBy(levels, pixel = { x: this.width / 2, y: this.height / 2 }) {
    this.moveTo(this.toWorld(pixel), this.zoom + levels);
    this.pan(pixel.x - this.width / 2, pixel.y - this.height / 2);
  },

  fit(points) {
    if (points.length === 0) return;
    const range = (values) => [Math.min(...values), Math.max(...values)];
    const [left, right] = range(points.map(({ x }) => points[0].x + shortest(x - points[0].x)));
    const [top, bottom] = range(points.map(({ y }) => y));
    const side = Math.min(Math.max(this.width * 0.92 - 80, 50) / (right - left), Math.max(this.height - 70, 50) / (bottom - top));
    this.moveTo({ x: (left + right) / 2, y: (top + bottom) / 2 }, points.length > 1 ? Math.min(Math.log2(side / 256), maxFitZoom) : 9.5);
    if (points.length > 1) this.pan(-20, 0); // names are written on the right
  },
};
