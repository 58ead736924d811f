/*
 * A library refers to another's type by its GUID, so a name, a GUID and a kind are all that importlib needs of most.
 * An interface without methods is taken for declared but not defined, so nothing can derive from it.
 */
#define DUAL(name, id) [uuid(id), dual] interface name : IDispatch {}
#define PLAIN(name, id) [uuid(id)] interface name : IUnknown {}
#define CLASS(name, id) [uuid(id)] coclass name { interface IDispatch; }
#define EVENTS(name, id) [uuid(id)] dispinterface name { properties: methods: }
