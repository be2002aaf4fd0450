/* Starts the offline file, which has one model and no server. See lassalab/report/offline.py. */
Lassa.startOffline = ({ constants, specs, session, result }) => {
  const { store, dom: { byId } } = Lassa;
  Object.assign(Lassa, { constants, offline: true });
  for (const spec of specs) store.addSpec(session.model, spec);
  Lassa.present(byId("actions"), Lassa.sliders(byId("sliders")));
  Lassa.explore(byId("explore"));
  store.open(session);
  store.confirm(store.key(), result, null);
};
