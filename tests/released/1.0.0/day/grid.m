function mpc = grid
mpc.version = '2';
mpc.baseMVA = 100;

%	bus_i	type	Pd	Qd	Gs	Bs	area	Vm	Va	baseKV	zone	Vmax	Vmin
mpc.bus = [
	1	3	2.461	0	0	0	1	1	0	230	1	1.1	0.9;
	2	1	2.207	0	0	0	1	1	0	230	1	1.1	0.9;
];

%	bus	Pg	Qg	Qmax	Qmin	Vg	mBase	status	Pmax	Pmin
mpc.gen = [
	1	0	0	0	0	1	100	1	23	0;
	2	0	0	0	0	1	100	1	5	0;
];

%	fbus	tbus	r	x	b	rateA	rateB	rateC	ratio	angle	status	angmin	angmax
mpc.branch = [
	1	2	0	0.05	0	6.447	0	0	0	0	1	-360	360;
];

%	model	startup	shutdown	n	values
mpc.gencost = [
	2	0	0	3	0.6522	45	0;
	2	0	0	3	3	129	0;
];
