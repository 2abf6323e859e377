const WIDTH = 680;
const LABELS = 350;
const BARS = 280;
const ROW = 24;
const TOP = 44;

const asXml = (content) => content.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
const text = (x, y, content, attributes = '') => `<text x="${x}" y="${y}" ${attributes}>${asXml(content)}</text>`;

/** A bar chart of ratios, as SVG. It has its own background, so that it reads on a light or a dark page. */
export function drawChart({ title, bars }) {
  const scale = BARS / Math.max(1.1, ...bars.map(([, ratio]) => ratio));
  const height = TOP + bars.length * ROW + 28;
  const one = Math.round(LABELS + scale);
  const rows = bars.map(([label, ratio], at) => {
    const y = TOP + at * ROW;
    const width = Math.max(1, Math.round(ratio * scale));
    return [
      text(LABELS - 10, y + 13, label, 'text-anchor="end"'),
      `<rect x="${LABELS}" y="${y}" width="${width}" height="17" rx="2" fill="${ratio > 1 ? '#c2620a' : '#2563a8'}"/>`,
      text(
        LABELS + width + 6,
        y + 13,
        ratio.toPrecision(ratio < 1 ? 2 : 3),
        'stroke="#fff" stroke-width="4" paint-order="stroke"',
      ),
    ].join('');
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" viewBox="0 0 ${WIDTH} ${height}" font-family="sans-serif" font-size="13" fill="#1f2933">
<title>${asXml(title)}</title>
<rect width="${WIDTH}" height="${height}" rx="8" fill="#fff"/>
${text(16, 26, title, 'font-weight="bold"')}
<path d="M${one} ${TOP - 6}V${height - 26}" stroke="#52606d" stroke-dasharray="3 3"/>
${text(one, height - 11, '1', 'text-anchor="middle"')}
${rows.join('\n')}
</svg>
`;
}
