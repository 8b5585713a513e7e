// The script of report.html. It unpacks the data that is embedded in the page, and draws the
// figures.
import type { PageData } from '../page-data.js';
import { element } from './dom.js';
import { Gallery } from './gallery.js';

async function start(): Promise<void> {
  const packed = atob(document.getElementById('data')?.textContent ?? '');
  const bytes = new Uint8Array(packed.length).map((_, i) => packed.charCodeAt(i));
  const text = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'));
  const gallery = new Gallery();
  gallery.show((await new Response(text).json()) as PageData);
  if (gallery.node.hasChildNodes())
    document.getElementById('figures')?.append(element('h2', {}, 'Figures'), gallery.node);
  document.body.dataset.ready = 'true';
}

void start();
