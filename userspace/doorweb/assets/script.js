// SPDX-License-Identifier: GPL-2.0-only
// Comforts only: every page works without this script.
"use strict";

const POLL_MS = 1000;
const PATIENCE_MS = 4000;

/**
 * Swap only the parts that changed, so that the focus and an open menu survive.
 * @param {HTMLElement} site
 * @param {HTMLElement} fresh
 */
function update(site, fresh) {
	const shown = [...site.querySelectorAll("[data-live]")];
	const parts = [...fresh.querySelectorAll("[data-live]")];
	const focused = document.activeElement;

	if (shown.length !== parts.length || shown.some((part, i) => part.id !== parts[i].id))
		site.replaceChildren(...fresh.childNodes);
	else
		shown.forEach((part, i) => {
			if (!part.isEqualNode(parts[i]))
				part.replaceChildren(...parts[i].childNodes);
		});
	if (focused?.id && !focused.isConnected)
		document.getElementById(focused.id)?.focus({ preventScroll: true });
}

/** @param {HTMLElement} site */
async function poll(site) {
	let current = false;

	if (!document.hidden) {
		try {
			const reply = await fetch("/live", { signal: AbortSignal.timeout(PATIENCE_MS) });

			if (reply.status === 403)
				return location.assign("/login?expired=1");
			if (reply.ok) {
				update(site, new DOMParser().parseFromString(await reply.text(), "text/html").body);
				current = true;
			}
		} catch {
			// Shown below, like any other failure.
		}
		document.getElementById("stale").hidden = current;
		site.classList.toggle("stale", !current);
	}
	setTimeout(poll, POLL_MS, site);
}

/**
 * The server answers the form only when a card is presented. Say so meanwhile.
 * @param {HTMLFormElement} form
 * @param {HTMLDialogElement} dialog
 */
function promptForCard(form, dialog) {
	form.addEventListener("submit", () => {
		dialog.querySelector("span").textContent = form.elements.door.value;
		dialog.showModal();
	});
	// Dropping the request is what cancels the enrolment.
	dialog.addEventListener("close", () => window.stop());
}

/**
 * A server that refuses an upload part-way shows in most browsers as a lost connection.
 * @param {HTMLInputElement} input
 */
function checkSize(input) {
	input.addEventListener("change", () => input.setCustomValidity(
		input.files[0]?.size > input.dataset.maxBytes ? "This file is over the limit." : ""));
}

document.querySelectorAll("#site").forEach(site => setTimeout(poll, POLL_MS, site));
document.querySelectorAll("#enrol").forEach(button =>
	promptForCard(button.form, document.getElementById("waiting")));
document.querySelectorAll("[data-max-bytes]").forEach(checkSize);
