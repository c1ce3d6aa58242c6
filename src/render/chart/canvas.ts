import { createRequire } from 'node:module';
import { createCanvas, GlobalFonts, loadImage } from 'canvas';
import type { ChartConfiguration } from 'chart.js';
import { ChartJSNodeCanvas } from 'chartjs-node-canvas';
import { sum } from '../../core/lists.ts';
import { BOLD_FONT, FONT, INK } from './style.ts';

const [WIDTH, HEADER, MARGIN] = [1600, 100, 24];

interface Picture {
  readonly title: string;
  readonly subtitle: string;
  readonly height: number;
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

export async function drawPng({ title, subtitle, height, panels }: Picture): Promise<Buffer> {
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

  const unit = (WIDTH - MARGIN * (panels.length + 1)) / sum(panels.map(({ share }) => share));
  let left = MARGIN;
  for (const { chart, share } of panels) {
    const width = Math.floor(unit * share);
    const renderer = new ChartJSNodeCanvas({
      width,
      height,
      chartCallback: ({ defaults }) => {
        Object.assign(defaults.font, { family: FONT, size: 16 });
        defaults.color = INK.text;
      },
    });
    context.drawImage(await loadImage(renderer.renderToBufferSync(chart)), left, HEADER);
    left += width + MARGIN;
  }
  return canvas.toBuffer('image/png');
}
