'use strict';

const all = (selector, root = document) => [...root.querySelectorAll(selector)];

// The shortest decimal that reads back to the same bits, never spelled as an integer.
function exact(value) {
  if (Number.isNaN(value)) return 'nan';
  if (!Number.isFinite(value)) return value > 0 ? 'inf' : '-inf';
  const text = Object.is(value, -0) ? '-0' : String(value);
  return /[.e]/.test(text) ? text : text + '.0';
}

// An array that gallery.cpp packed by columns. `part(p)` lists its real or imaginary parts by rows.
function unpack(number) {
  const holder = document.getElementById('array' + number);
  const [rows, cols, parts, columns, vector] =
    ['rows', 'cols', 'parts', 'columns', 'vector'].map(key => Number(holder.dataset[key]));
  const data = new Float64Array(Uint8Array.from(atob(holder.value), c => c.charCodeAt(0)).buffer);
  const part = p => Float64Array.from(
    {length: rows * cols}, (_, k) => data[((k % cols) * rows + Math.floor(k / cols)) * parts + p]);
  return {columns, vector, parts, part};
}

// A pixel for each entry, shaded as gallery.cpp shades a cell.
function paint(canvas, entries) {
  const style = getComputedStyle(canvas);
  const [positive, negative] =
    ['--positive', '--negative'].map(name => style.getPropertyValue(name).trim().split(' '));
  const smallest = Number(canvas.dataset.smallest);
  const largest = Number(canvas.dataset.largest);
  const share = size => smallest === 0 ? size / largest
    : (Math.log(size) - Math.log(smallest)) / (Math.log(largest) - Math.log(smallest));
  const ink = style.color.match(/\d+/g).slice(0, 3);
  const image = new ImageData(canvas.width, canvas.height);
  entries.forEach((entry, k) => {
    if (entry === 0) return;
    const opacity = 255 * (0.12 + 0.78 * share(Math.abs(entry)));
    const colour = entry > 0 ? positive : negative;
    image.data.set(Number.isFinite(entry) ? [...colour, opacity] : [...ink, 255], 4 * k);
  });
  canvas.getContext('2d').putImageData(image, 0, 0);
}

function setUpCanvas(canvas) {
  const array = unpack(canvas.dataset.array);
  const entries = array.part(Number(canvas.dataset.part));
  canvas.width = array.columns;
  canvas.height = Math.ceil(entries.length / array.columns);
  paint(canvas, entries);
  const theme = matchMedia('(prefers-color-scheme: dark)');
  theme.addEventListener('change', () => paint(canvas, entries));
  const readout = canvas.parentElement.querySelector('output');
  if (!readout) return;
  canvas.onpointermove = canvas.onpointerdown = event => {
    const cell = (offset, size, count) =>
      Math.max(0, Math.min(count - 1, Math.floor(offset / size * count)));
    const i = cell(event.offsetY, canvas.clientHeight, canvas.height);
    const j = cell(event.offsetX, canvas.clientWidth, canvas.width);
    const k = Math.min(i * array.columns + j, entries.length - 1);
    const place = array.vector ? k + 1 : `${i + 1},${j + 1}`;
    readout.textContent = `${canvas.dataset.name}(${place}) = ${exact(entries[k])}`;
  };
}

function setUpCells(cells) {
  cells.onpointerover = cells.onpointerdown = ({target}) => {
    if (target.title) cells.nextElementSibling.textContent = target.title;
  };
}

// Turns a stencil from gallery.cpp into the literal that it stands for.
function fillStencil(holder) {
  const array = unpack(holder.dataset.stencil);
  const finite = p => array.part(p).filter(Number.isFinite).values();
  const next = {'@': finite(0), '#': finite(array.parts - 1)};
  holder.replaceWith(holder.textContent
    .replace(/^(\d+) (.*\n)/gm, (_, count, line) => line.repeat(Number(count)))
    .replace(/[@#]/g, mark => exact(next[mark].next().value)));
}

// Where the clipboard is closed to a page, the text is left selected for the keyboard.
async function copy(source, button) {
  let copied = true;
  try {
    await navigator.clipboard.writeText(source.textContent);
  } catch {
    getSelection().selectAllChildren(source);
    copied = document.execCommand('copy');
  }
  button.dataset.label ??= button.textContent;
  button.textContent = copied ? 'Copied' : 'Selected';
  setTimeout(() => { button.textContent = button.dataset.label; }, 1500);
}

function setUpLiterals(literals) {
  const buttons = all('button', literals);
  const sources = all('pre', literals);
  buttons.forEach((button, chosen) => {
    button.onclick = () => {
      all('[data-stencil]', sources[chosen]).forEach(fillStencil);
      sources.forEach((source, k) => { source.hidden = k !== chosen; });
      buttons.forEach((other, k) => other.setAttribute('aria-pressed', k === chosen));
      copy(sources[chosen], button);
    };
  });
}

// The slider chooses one of the frames that follow it.
function setUpSlider(slider) {
  const input = slider.querySelector('input');
  const frames = all('.frame', slider.parentElement);
  input.oninput = () => {
    frames.forEach((frame, k) => { frame.hidden = k !== input.valueAsNumber; });
    const label = frames[input.valueAsNumber].dataset.label;
    slider.querySelector('span').textContent = label;
    input.setAttribute('aria-valuetext', label);
  };
  input.oninput();
}

// A browser would break a line inside 1e-10.
function keepNumbersWhole(heading) {
  const parts = heading.textContent.split(/(\d[\d.]*e-\d+)/);
  heading.replaceChildren(...parts.map((textContent, k) =>
    Object.assign(document.createElement('span'), {textContent, className: k % 2 ? 'whole' : ''})));
}

all('h1').forEach(keepNumbersWhole);
all('canvas').forEach(setUpCanvas);
all('.cells').forEach(setUpCells);
all('.literals').forEach(setUpLiterals);
all('.slider').forEach(setUpSlider);
all('.command button').forEach(button => {
  button.onclick = () => copy(button.previousElementSibling, button);
});
