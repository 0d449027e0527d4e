import { hierarchy, treemap } from "d3-hierarchy";
import type { PackageSize } from "../results.js";
import { growthText, sizeText } from "../wording.js";
import { type Markup, markup } from "./markup.js";

interface Tile {
  readonly size?: PackageSize;
  readonly children?: Tile[];
}

// The layout is made here and given in percent, so the page needs no library and scales with its window.
const [width, height] = [1100, 400];

/** A tile for each package: its area is the size before, and its hatched part is what went. */
export function treemapOf(packages: readonly PackageSize[]): Markup {
  const sizes = packages.filter(({ bytesBefore }) => bytesBefore > 0);
  if (sizes.length === 0) return markup``;
  const root = hierarchy<Tile>({ children: sizes.map((size) => ({ size })) })
    .sum(({ size }) => size?.bytesBefore ?? 0)
    .sort((a, b) => (b.value ?? 0) - (a.value ?? 0));
  const tiles = treemap<Tile>()
    .size([width, height])(root)
    .leaves()
    .flatMap(({ data: { size }, x0, y0, x1, y1 }) => (size ? [tile(size, x0, y0, x1 - x0, y1 - y0)] : []));
  return markup`<h3>Packages</h3>
<p class="legend">Area is the uncompressed size before. <i class="stays"></i> stays <i class="went"></i> went.
Choose a package to list its changes.</p>
<div class="treemap" style="aspect-ratio:${width}/${height}">${tiles}</div>`;
}

function tile(size: PackageSize, x: number, y: number, across: number, down: number): Markup {
  const { name, bytesBefore, bytesAfter } = size;
  const percent = (part: number, whole: number): string => `${((100 * part) / whole).toFixed(3)}%`;
  const box = `left:${percent(x, width)};top:${percent(y, height)};width:${percent(across, width)};height:${percent(down, height)}`;
  const sizes = `${sizeText(bytesBefore)} → ${sizeText(bytesAfter)}`;
  const heading = across > 48 && down > 20 ? markup`<b>${shortName(name, across / 9.5 - 1)}</b>` : "";
  const figures = across > 135 && down > 36 ? markup`<span>${sizes}</span>` : "";
  const title = `${name || "(root)"}: ${sizes}, ${growthText(size)}`;
  const went = percent(Math.max(0, bytesBefore - bytesAfter), bytesBefore);
  return markup`<button style="${box}" value="${name}" title="${title}"><i class="went" style="height:${went}"></i>${heading}${figures}</button>`;
}

/** The last segments that fit, since the first ones are the same in most packages. */
function shortName(name: string, characters: number): string {
  if (name.length <= characters) return name || "(root)";
  const start = name.indexOf(".", name.length - characters);
  return name.slice((start < 0 ? name.lastIndexOf(".") : start) + 1);
}
