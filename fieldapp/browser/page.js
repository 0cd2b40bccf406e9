// What a terminal in a page cannot do by itself: sound, staying awake, the system's keyboard and the position.
"use strict";
const byId = (id) => document.getElementById(id);
let socket, view, audio, wakeLock;
let running = false, sleepDismissed = false;

const send = (text) => socket.send(JSON.stringify(["stdin", text]));

// The largest letters with which 80 x 24 fits, or 60 x 40 upright.
function fontSize() {
  const [columns, rows] = innerHeight > innerWidth ? [60, 40] : [80, 24];
  return Math.floor(Math.min((innerWidth - 20) / columns / 0.62, innerHeight / rows / 1.38));
}

// textual.js keeps its terminal to itself, so it is caught as it is made. A reload on turning the tablet would
// lock the sound again.
Object.defineProperty(Object.prototype, "fitAddon", {
  configurable: true,
  set(addon) {
    delete Object.prototype.fitAddon;
    this.fitAddon = addon;
    view = this;
  },
});
addEventListener("resize", () => {
  if (view && byId("typing").hidden) view.terminal.options.fontSize = fontSize();
});

function warn() {
  byId("silent").hidden = !running || audio.state === "running";
}

async function stayAwake() {
  if (!running) {
    wakeLock?.release();
    byId("sleepy").hidden = true;
  } else if (!document.hidden && (!wakeLock || wakeLock.released)) {
    try {
      wakeLock = await navigator.wakeLock.request("screen");
      byId("sleepy").hidden = true;
    } catch {
      byId("sleepy").hidden = sleepDismissed;
    }
  }
}

const signals = {
  bell() {
    navigator.vibrate?.(400);
    if (audio.state !== "running") return;
    const tone = audio.createOscillator();
    tone.frequency.value = 1760;
    tone.connect(audio.destination);
    tone.start();
    tone.stop(audio.currentTime + 0.4);
  },
  running(value) {
    running = value === "yes";
    warn();
    stayAwake();
  },
  text(value) {
    byId("typing").hidden = false;
    byId("words").value = value;
    byId("words").focus();
  },
  typed() {
    if (byId("typing").hidden) return;
    byId("typing").hidden = true;
    view.terminal.focus();
  },
  locate() {
    const paste = (text) => send(`\x1b[200~${text}\x1b[201~`);
    navigator.geolocation.getCurrentPosition(
      ({ coords }) => paste(`${coords.latitude} ${coords.longitude} ${coords.accuracy}`),
      () => paste("none"),
      { enableHighAccuracy: true, timeout: 60000 },
    );
  },
};

window.WebSocket = class extends WebSocket {
  constructor(...parts) {
    super(...parts);
    socket = this;
    this.addEventListener("open", () => view.terminal.focus());
    this.addEventListener("message", ({ data }) => {
      const [kind, name, value] = typeof data === "string" ? JSON.parse(data) : [];
      if (kind === "signal") signals[name]?.(value);
    });
  }
};

addEventListener("DOMContentLoaded", () => {
  byId("terminal").dataset.fontSize = fontSize();
  audio = new AudioContext();
  audio.onstatechange = warn;
  // A browser unlocks sound only for a finished tap or a key.
  for (const name of ["pointerup", "touchend", "keydown"]) {
    addEventListener(name, () => { audio.resume(); stayAwake(); }, true);
  }
  document.addEventListener("visibilitychange", stayAwake);
  byId("sleepy").onclick = () => { sleepDismissed = byId("sleepy").hidden = true; };
  // A tap must not raise the system's keyboard over the app's own keys.
  byId("terminal").addEventListener("focusin", (event) => event.target.setAttribute("inputmode", "none"));
  byId("typing").onreset = signals.typed;
  byId("typing").onsubmit = (event) => {
    event.preventDefault();
    // Clear the box, type, and Enter.
    send(`\x15${byId("words").value.replace(/[\x00-\x1f\x7f]/g, " ")}\r`);
    signals.typed();
  };
});
