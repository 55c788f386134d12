import { h, svg } from './dom.js';
import { empty, facts } from './parts.js';
import { count } from './words.js';

const [width, height, edge] = [440, 330, 34];
const metresPerDegree = 111_195;
const radians = degrees => degrees * Math.PI / 180;
const compass = ['north', 'north-east', 'east', 'south-east', 'south', 'south-west', 'west', 'north-west'];
const distance = metres => (metres >= 1000 ? `${+(metres / 1000).toFixed(2)} km` : `${count(metres)} m`);

// ground is a fix in metres east and north of the cell site. Over a cell's range the earth is flat enough.
const ground = (sector, fix) => ({
  east: (fix.lon - sector.lon) * metresPerDegree * Math.cos(radians(sector.lat)), north: (fix.lat - sector.lat) * metresPerDegree, radius: fix.radius_m,
});

function rim({ azimuth_deg: azimuth, beam_deg: beam, radius_m: radius }) {
  const points = Array.from({ length: 73 }, (_, i) => radians(azimuth + beam * (i / 72 - 0.5)))
    .map(bearing => ({ east: radius * Math.sin(bearing), north: radius * Math.cos(bearing) }));
  return beam < 360 ? [{ east: 0, north: 0 }, ...points] : points;
}

// frame fits circles and points into the picture, at one scale both ways.
function frame(things) {
  const extent = axis => [Math.min(...things.map(t => t[axis] - (t.radius ?? 0))), Math.max(...things.map(t => t[axis] + (t.radius ?? 0)))];
  const [[west, east], [south, north]] = [extent('east'), extent('north')];
  const scale = Math.min((width - 2 * edge) / (east - west), (height - 2 * edge) / (north - south));
  return { scale, at: t => [width / 2 + (t.east - (west + east) / 2) * scale, height / 2 - (t.north - (south + north) / 2) * scale].map(n => +n.toFixed(1)) };
}

function scaleBar(scale) {
  const power = 10 ** Math.floor(Math.log10(110 / scale));
  const metres = [5, 2, 1].map(n => n * power).find(n => n * scale <= 110);
  return [svg('path', { class: 'rule', d: `M14 13v5h${metres * scale}v-5` }), svg('text', { x: 20 + metres * scale, y: 19 }, distance(metres))];
}

function whereabouts({ east, north }) {
  const bearing = (Math.atan2(east, north) * 180 / Math.PI + 360) % 360;
  return `${distance(Math.round(Math.hypot(east, north) / 10) * 10)} ${compass[Math.round(bearing / 45) % 8]} of the cell site`;
}

// plot draws the sector, with the last of the displays' positions in full and the earlier ones in outline.
export function plot(sector, located, display) {
  if (sector.wireline) return empty('A wireline call has its address, and no sector.');
  if (!display) return empty('The sector is plotted when the display names it.');
  if (!['phase1', 'phase2', 'location_error'].includes(display.shown)) return empty('The display names no cell site, so there is nothing to plot.');
  const fixes = located.map(({ fix }) => ground(sector, fix));
  const outline = rim(sector);
  const { scale, at } = frame([...outline, ...fixes]);
  const [siteX, siteY] = at({ east: 0, north: 0 });
  const circle = (fix, i) => {
    const [cx, cy] = at(fix);
    const latest = i === fixes.length - 1;
    const r = +(fix.radius * scale).toFixed(1);
    const leftward = cx > width / 2;
    return [
      svg('circle', { class: latest ? 'fix' : 'earlier', cx, cy, r }),
      latest && svg('path', { class: 'cross', d: `M${cx - r - 7} ${cy}h5M${cx + r + 2} ${cy}h5M${cx} ${cy - r - 7}v5M${cx} ${cy + r + 2}v5` }),
      latest && svg('text', { class: 'caller', x: cx + (leftward ? -r - 11 : r + 11), y: cy + 4, 'text-anchor': leftward ? 'end' : 'start' }, `Caller ±${distance(fix.radius)}`),
    ];
  };
  const last = located.at(-1);
  const coverage = `${sector.beam_deg < 360 ? `${sector.beam_deg}° wide, facing ${sector.azimuth_deg}°` : 'All round'}, out to ${distance(sector.radius_m)}`;
  const label = last ? `The caller is ${whereabouts(fixes.at(-1))}, within ${distance(last.fix.radius_m)}` : 'The sector, with no position yet';
  return [
    svg('svg', { class: 'plot', viewBox: `0 0 ${width} ${height}`, role: 'img', 'aria-label': label },
      svg('polygon', { class: 'sector', points: outline.map(at).join(' ') }),
      svg('path', { class: 'site', d: `M${siteX} ${siteY - 8}l7 13h-14z` }), svg('text', { x: siteX, y: siteY + 20, 'text-anchor': 'middle' }, 'Cell site'),
      fixes.map(circle), scaleBar(scale),
      svg('path', { class: 'rule', d: `M${width - 20} 46V26m-4 6l4 -6l4 6` }), svg('text', { x: width - 20, y: 20, 'text-anchor': 'middle' }, 'N')),
    h('div.body', {}, facts([
      ['Sector', coverage],
      ['Caller', last ? whereabouts(fixes.at(-1)) : sector.phase2 ? 'No position yet' : 'This sector gives Phase I only'],
      last && ['Position', `${last.fix.lat.toFixed(5)}, ${last.fix.lon.toFixed(5)}${last === display ? '' : ', from an earlier display'}`],
      last && ['Uncertainty', `${distance(last.fix.radius_m)} at ${last.fix.confidence_percent}% confidence${fixes.length > 1 ? '. Dashed circles are earlier.' : ''}`],
    ])),
  ];
}
