/** In pixels. */
const margin = 8;
const gap = 4;
const roomWanted = 320;

/** Adds a popover under its anchor, or above it where the window has too little room below. It never leaves the window. */
export function placeBeside(anchor: JQuery, popover: JQuery): void {
  const [opener, box] = [anchor[0], popover[0]] as [HTMLElement, HTMLElement];
  opener.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  anchor.closest('.appsearch').append(popover.css({ top: 0, left: 0 }));
  const { top, bottom, left } = opener.getBoundingClientRect();
  // The root's own width leaves out the room that is kept for a scroll bar.
  const clientWidth = Math.min(document.documentElement.clientWidth, document.documentElement.offsetWidth);
  const [below, above] = [window.innerHeight - bottom - gap - margin, top - gap - margin];
  const flips = below < roomWanted && above > below;
  box.style.setProperty('--appsearch-room', `${flips ? above : below}px`);
  box.style.maxWidth = `${clientWidth - 2 * margin}px`;
  // Above its anchor it keeps its full height, or its box would move as the list grows shorter.
  popover.toggleClass('appsearch-flipped', flips);
  const origin = box.getBoundingClientRect();
  popover.css({
    top: (flips ? top - gap - origin.height : bottom + gap) - origin.top,
    left: Math.max(margin, Math.min(left, clientWidth - origin.width - margin)) - origin.left,
  });
}
