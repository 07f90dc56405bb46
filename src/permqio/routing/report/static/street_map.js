for (const frame of document.querySelectorAll(".street-map")) {
  const plan = JSON.parse(frame.firstElementChild.textContent);
  // Leaflet takes a string for HTML, so the users' text goes to it inside an element.
  const element = (tag, text) => Object.assign(document.createElement(tag), { textContent: text });

  document.body.classList.add("has-street-map");
  const map = L.map(frame, { scrollWheelZoom: false, zoomSnap: 0.25 });
  map.once("focus", () => map.scrollWheelZoom.enable());  // Until then, the wheel scrolls the page.
  map.attributionControl.setPrefix("Leaflet");
  L.tileLayer(plan.tiles, { maxZoom: 19, attribution: element("span", plan.credit).innerHTML }).addTo(map);
  L.control.scale({ imperial: false }).addTo(map);
  map.fitBounds(plan.pins.map((pin) => pin.position), { padding: [24, 24], maxZoom: 17 });

  for (const line of plan.lines) {
    L.polyline(line.points, { color: line.colour, weight: 3, className: `route route-${line.route}` })
      .bindTooltip(element("span", line.title), { sticky: true })
      .addTo(map);
  }
  for (const pin of plan.pins) {
    const badge = element("b", pin.text);
    badge.className = "badge";
    badge.style.background = pin.colour;
    const className = pin.route ? `marker route route-${pin.route}` : "marker";
    const icon = L.divIcon({ html: badge, className, iconSize: [20, 20] });
    // The long name of a stop that is not served must not hide a number.
    L.marker(pin.position, { icon, title: pin.title, zIndexOffset: pin.target === "unserved" ? -1000 : 0 })
      .bindPopup(element("span", pin.title))
      .addTo(map);
  }
}
