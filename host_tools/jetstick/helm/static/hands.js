// The mouse, the keyboard and a gamepad, merged into one stick. Every axis springs back.
import { byId, clip, say } from "./shapes.js";

// Each key's axis (surge, sway, yaw) and direction. Keys go by their place, whatever the layout.
const KEYS = {
  ArrowUp: [0, 1], KeyW: [0, 1], ArrowDown: [0, -1], KeyS: [0, -1],
  ArrowRight: [1, 1], KeyD: [1, 1], ArrowLeft: [1, -1], KeyA: [1, -1],
  KeyE: [2, 1], KeyQ: [2, -1],
};
const GAMEPAD_DEADBAND = 0.12;
const KNOB_PX = 40;

export class Hands {
  #keys = new Set();
  #gentle = false;
  #drags = new Map(); // from a control to the pointer on it, and the stick that it gives
  #gamepad = null; // the one in use, with its buttons as last seen
  #focused = document.hasFocus();

  // `send` takes a message for the panel; `changed` is called when the stick should be read at once.
  constructor(send, changed) {
    this.send = send;
    this.changed = changed;
    this.#grip(byId("pad"), (x, y) => [-y, x, 0]);
    this.#grip(byId("twist"), (x) => [0, 0, x]);
    this.#grip(byId("engage"), () => [0, 0, 0]);
    byId("engage").addEventListener("pointerdown", (event) => event.button || send({ press: "engage" }));
    byId("engage").addEventListener("click", (event) => event.detail || send({ press: "engage" }));
    addEventListener("keydown", (event) => this.#keyDown(event));
    addEventListener("keyup", (event) => {
      this.#keys.delete(event.code);
      this.#gentle = event.shiftKey;
      changed();
    });
    addEventListener("focus", () => (this.#focused = true));
    addEventListener("blur", () => {
      this.#focused = false;
      this.#letGo();
    });
    for (const name of ["pagehide", "contextmenu"]) addEventListener(name, () => this.#letGo());
    document.addEventListener("visibilitychange", () => this.#letGo());
    addEventListener("gamepaddisconnected", changed);
  }

  read() {
    if (!this.#focused || document.hidden) return { stick: [0, 0, 0], hold_engage: false };
    const keys = [0, 0, 0];
    for (const code of this.#keys) if (KEYS[code]) keys[KEYS[code][0]] += KEYS[code][1];
    const gamepad = this.#readGamepad();
    const sticks = [
      keys.map((sum) => Math.sign(sum) * (this.#gentle ? 0.5 : 1)),
      gamepad.stick,
      ...[...this.#drags.values()].map((drag) => drag.stick),
    ];
    return {
      stick: keys.map((_, axis) => clip(sticks.reduce((sum, stick) => sum + stick[axis], 0), -1, 1)),
      hold_engage: this.#keys.has("Space") || this.#drags.has(byId("engage")) || gamepad.engage,
    };
  }

  #letGo() {
    this.#keys.clear();
    this.#drags.clear();
    this.#gamepad = null;
    this.changed();
  }

  // `toStick` takes the pointer's place, from -1 to 1 rightward and downward.
  #grip(control, toStick) {
    const follow = ({ pointerId, clientX, clientY }) => {
      const { left, top, width, height } = control.getBoundingClientRect();
      const share = (offset, size) => clip((2 * offset - size) / Math.max(size - KNOB_PX, 1), -1, 1);
      const stick = toStick(share(clientX - left, width), share(clientY - top, height));
      this.#drags.set(control, { pointerId, stick });
    };
    const holds = (event) => this.#drags.get(control)?.pointerId === event.pointerId;
    control.addEventListener("pointerdown", (event) => {
      if (event.button) return;
      control.setPointerCapture(event.pointerId);
      follow(event);
      this.changed();
    });
    control.addEventListener("pointermove", (event) => holds(event) && follow(event));
    for (const name of ["pointerup", "pointercancel", "lostpointercapture"]) {
      control.addEventListener(name, (event) => holds(event) && this.#drags.delete(control) && this.changed());
    }
  }

  #keyDown(event) {
    if (event.metaKey) return this.#letGo(); // macOS sends no keyup while Command is down
    if (event.ctrlKey || event.altKey) return;
    this.#gentle = event.shiftKey;
    const engage = event.code === "Space" && !event.target.matches("button:not(#engage), summary");
    const button = [...document.querySelectorAll("[data-key]")].find((b) => b.dataset.key === event.code);
    if (!(KEYS[event.code] || engage || button)) return;
    event.preventDefault();
    if (event.repeat) return; // a key that was held through a loss of focus must be pressed again
    if (button) return button.click();
    if (engage) this.send({ press: "engage" });
    this.#keys.add(event.code);
    this.changed();
  }

  // A gamepad counts only once it has been seen at rest. Other layouts than the standard one could put
  // any axis anywhere, with either sign.
  #readGamepad() {
    const connected = [...(navigator.getGamepads?.() ?? [])].filter((pad) => pad?.connected);
    const pad = connected.find((pad) => pad.mapping === "standard");
    const idle = (note) => {
      this.#gamepad = null;
      say(byId("gamepad"), note);
      return { stick: [0, 0, 0], engage: false };
    };
    if (!pad) return idle(connected.length ? "This gamepad's layout is not known." : "For a gamepad, press one of its buttons.");
    const beyond = (value) => (Math.sign(value) * Math.max(Math.abs(value) - GAMEPAD_DEADBAND, 0)) / (1 - GAMEPAD_DEADBAND);
    const stick = [-pad.axes[1], pad.axes[0], pad.axes[2]].map((value) => beyond(value || 0));
    const buttons = { engage: pad.buttons[0].pressed, handover: pad.buttons[1].pressed };
    const before = this.#gamepad?.index === pad.index ? this.#gamepad : null;
    if (!before && [...stick, ...Object.values(buttons)].some(Boolean)) return idle("Let go of the gamepad to start using it.");
    for (const name in buttons) if (buttons[name] && !before[name]) this.send({ press: name });
    this.#gamepad = { index: pad.index, ...buttons };
    say(byId("gamepad"), "Gamepad: the left stick pushes, the right twists, A engages, B hands over.");
    return { stick, engage: buttons.engage };
  }
}
