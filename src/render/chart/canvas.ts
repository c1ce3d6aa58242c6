import { createRequire } from 'node:module';
import { createCanvas, GlobalFonts, loadImage, type SKRSContext2D } from 'canvas';
import type { ChartConfiguration } from 'chart.js';
import { ChartJSNodeCanvas } from 'chartjs-node-canvas';
import { sum } from '../../core/lists.ts';
import { BOLD_FONT, FONT, INK } from './style.ts';

const [WIDTH, HEADER, MARGIN] = [1600, 100, 24];

interface Heading {
  readonly title: string;
  readonly subtitle: string;
  /** The height of the drawing under the title. */
  readonly height: number;
}

interface Picture extends Heading {
  /** Side by side, each with its share of the width. */
  readonly panels: readonly { chart: ChartConfiguration; share: number }[];
}

/** The font is our own, since a bare CI image has none. */
function registerFont(): void {
  if (GlobalFonts.has(FONT)) return;
  for (const [face, family] of Object.entries({ DejaVuSans: FONT, 'DejaVuSans-Bold': BOLD_FONT })) {
    GlobalFonts.registerFromPath(
      createRequire(import.meta.url).resolve(`dejavu-fonts-ttf/ttf/${face}.ttf`),
      family,
    );
  }
}

/** A white page with its heading, and the area that is left to draw in. */
export function newPage({ title, subtitle, height }: Heading): {
  context: SKRSContext2D;
  area: { left: number; top: number; width: number };
  toPng: () => Buffer;
} {
  registerFont();
  const canvas = createCanvas(WIDTH, HEADER + height + MARGIN);
  const context = canvas.getContext('2d');
  context.fillStyle = 'white';
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.fillStyle = INK.text;
  context.font = `28px ${BOLD_FONT}`;
  context.fillText(title, MARGIN, 48, WIDTH - 2 * MARGIN);
  context.font = `18px ${FONT}`;
  context.fillText(subtitle, MARGIN, 78, WIDTH - 2 * MARGIN);
  const area = { left: MARGIN, top: HEADER, width: WIDTH - 2 * MARGIN };
  return { context, area, toPng: () => canvas.toBuffer('image/png') };
}

export async function drawPng({ panels, ...heading }: Picture): Promise<Buffer> {
  const { context, toPng } = newPage(heading);
  const unit = (WIDTH - MARGIN * (panels.length + 1)) / sum(panels.map(({ share }) => share));
  let left = MARGIN;
  for (const { chart, share } of panels) {
    const width = Math.floor(unit * share);
    const renderer = new ChartJSNodeCanvas({
      width,
      height: heading.height,
      chartCallback: ({ defaults }) => {
        Object.assign(defaults.font, { family: FONT, size: 16 });
        defaults.color = INK.text;
      },
    });
    context.drawImage(await loadImage(renderer.renderToBufferSync(chart)), left, HEADER);
    left += width + MARGIN;
  }
  return toPng();
}
