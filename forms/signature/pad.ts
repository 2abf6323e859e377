// A canvas to sign on. It is black on white, whatever the page's colours, since the picture is shown elsewhere too.
export const [WIDTH, HEIGHT] = [900, 300];

export function wipe(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  const pen = canvas.getContext('2d') as CanvasRenderingContext2D;
  pen.fillStyle = '#fff';
  pen.fillRect(0, 0, WIDTH, HEIGHT);
  return Object.assign(pen, {
    fillStyle: '#000',
    strokeStyle: '#000',
    lineWidth: 4,
    lineCap: 'round',
    lineJoin: 'round',
  });
}

export function writeName(canvas: HTMLCanvasElement, name: string): void {
  const pen = Object.assign(wipe(canvas), { font: 'italic 96px serif', textBaseline: 'middle' });
  pen.fillText(name, 30, HEIGHT / 2, WIDTH - 60);
}

/** Draws with one pointer until it is lifted, and then calls `onEnd`. */
export function drawStroke(canvas: HTMLCanvasElement, start: PointerEvent, onEnd: () => void): void {
  const pen = canvas.getContext('2d') as CanvasRenderingContext2D;
  const pointOf = ({ clientX, clientY }: PointerEvent): [number, number] => {
    const { left, top, width, height } = canvas.getBoundingClientRect();
    return [((clientX - left) * WIDTH) / width, ((clientY - top) * HEIGHT) / height];
  };
  let last = pointOf(start);
  const lineTo = (event: PointerEvent): void => {
    const [x, y] = pointOf(event);
    pen.beginPath();
    pen.moveTo(...last);
    // A line of no length is not drawn, and a tap is to leave a dot.
    pen.lineTo(x + 0.01, y);
    pen.stroke();
    last = [x, y];
  };
  const listening = new AbortController();
  const on = (type: 'pointermove' | 'pointerup' | 'pointercancel', run: (event: PointerEvent) => void): void =>
    addEventListener(type, (event) => event.pointerId === start.pointerId && run(event), { signal: listening.signal });
  lineTo(start);
  on('pointermove', lineTo);
  for (const type of ['pointerup', 'pointercancel'] as const) {
    on(type, () => {
      listening.abort();
      onEnd();
    });
  }
}

/** Not `toBlob`, which a submit could overtake. */
export function toFile(dataUrl: string): File {
  const bytes = Uint8Array.from(atob(dataUrl.slice(dataUrl.indexOf(',') + 1)), (char) => char.charCodeAt(0));
  return new File([bytes], 'signature.png', { type: 'image/png' });
}
