fn main() {
    let _ = apl_runtime::apl!(":Namespace stats\nmedian←{⍵}\n:EndNamespace\nstats.medain 1");
}
