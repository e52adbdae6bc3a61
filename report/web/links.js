// The links between routers on the floor plan, with their loads and faults.

class FloorLinks {
  constructor(floor, plan) {
    this.floor = floor;
    this.plan = plan;
    const [across, down] = floor.cluster;
    const [columns, rows] = [floor.size[0] / across, floor.size[1] / down];
    this.grid = [columns, rows];
    this.ports = floor.graph ? floor.graph.ends.length / floor.graph.routers.length : 4;
  }

  // Where a link starts and ends, in routers.
  endsOf(link) {
    const router = Math.floor(link / this.ports);
    const { graph } = this.floor;
    if (graph) {
      return graph.ends[link] < 0 ? null : [graph.routers[router], graph.routers[graph.ends[link]]];
    }
    const from = [(router % this.grid[0]) + 0.5, Math.floor(router / this.grid[0]) + 0.5];
    const sign = link % 2 ? -1 : 1;
    return [from, link % 4 < 2 ? [from[0] + sign, from[1]] : [from[0], from[1] + sign]];
  }

  // A link from edge to edge closes a ring. It is drawn as leaving the chip.
  unwrap(from, to) {
    const axis = from[1] === to[1] ? 0 : 1;
    const span = to[axis] - from[axis];
    const isStraight = from[1 - axis] === to[1 - axis] && !from[2] && !to[2];
    if (!isStraight || Math.abs(span) < Math.max(this.grid[axis] - 1, 2)) {
      return to;
    }
    return to.map((value, i) => (i === axis ? from[axis] - Math.sign(span) : value));
  }

  pointOf([x, y]) {
    return this.plan.place(x * this.floor.cluster[0], y * this.floor.cluster[1]);
  }

  // Each direction has a lane of its own, `aside` of the middle. Between neighbours in the grid, only
  // the gap between the cores is drawn.
  stroke(link, colour, width, aside) {
    const ends = this.endsOf(link);
    if (!ends) {
      return;
    }
    const { pen, cell } = this.plan;
    const [from, to] = [ends[0], this.unwrap(...ends)];
    const [[x0, y0], [x1, y1]] = [this.pointOf(from), this.pointOf(to)];
    const length = Math.hypot(x1 - x0, y1 - y0);
    const [dx, dy] = [(x1 - x0) / length, (y1 - y0) / length];
    const isShort = !from[2] && !to[2] && Math.hypot(to[0] - from[0], to[1] - from[1]) === 1;
    const cut = isShort ? length / 2 - cell * 0.16 : 0;
    const lane = aside * cell * (isShort ? 1 : 0.5);
    Object.assign(pen, { strokeStyle: colour, lineWidth: width * cell * (isShort ? 1 : 0.6) });
    pen.beginPath();
    pen.moveTo(x0 + dx * cut - dy * lane, y0 + dy * cut + dx * lane);
    pen.lineTo(x1 - dx * cut - dy * lane, y1 - dy * cut + dx * lane);
    pen.stroke();
  }

  draw(frame) {
    this.floor.graph?.ends.forEach((_, link) => {
      this.stroke(link, "#8a93a3", 0.03, 0);
    });
    if (this.floor.timeline) {
      this.drawLoads(frame);
    }
    for (const [link, since] of this.floor.dead_links) {
      if (since <= this.plan.endOf(frame)) {
        this.stroke(link, "black", 0.2, 0);
      }
    }
    this.drawUpperRouters();
  }

  drawLoads(frame) {
    const { bytes } = this.plan.series.links;
    const links = bytes.length / this.floor.timeline.frames;
    for (let link = 0; link < links; link++) {
      const load = bytes[frame * links + link] / 255;
      if (load > 0) {
        this.stroke(link, "#d55e00", 0.02 + 0.2 * load, 0.13);
      }
    }
  }

  drawUpperRouters() {
    const { pen, cell } = this.plan;
    Object.assign(pen, { fillStyle: "white", strokeStyle: "#525c6b", lineWidth: cell * 0.03 });
    for (const router of this.floor.graph?.routers.filter(([, , level]) => level > 0) ?? []) {
      pen.beginPath();
      pen.arc(...this.pointOf(router), cell * (0.08 + 0.04 * router[2]), 0, 2 * Math.PI);
      pen.fill();
      pen.stroke();
    }
  }
}
