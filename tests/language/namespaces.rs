//! Namespaces that hold definitions.

#[test]
fn dots_reach_members_in_every_direction() {
    shows!("base←1\n:Namespace a\nk←10\nf←{#.base+k+b.g ⍵}\n:Namespace b\ng←{⍵×##.k}\n:EndNamespace\n:EndNamespace\n(a.f 2),a.b.g 3" => "31 30");
    shows!(":Namespace a\nf←{⎕THIS.g ⍵}\ng←-\n:EndNamespace\nother←#.a\nother.f 1" => "¯1");
    shows!(":Namespace a\nx←2\ny←3\n:EndNamespace\na.(x×y)" => "6");
    shows!("early←a.f 1\n:Namespace a\nf←{⍵+1}\n:EndNamespace\nearly" => "2");
}

#[test]
fn a_dot_between_functions_is_still_a_product() {
    shows!("f←+ ⋄ g←× ⋄ 1 2 f.g 3 4" => "11");
    shows!(":Namespace a\nf←+\ng←×\n:EndNamespace\n1 2 a.f.a.g 3 4" => "11");
}

#[test]
fn each_namespace_has_its_own_names() {
    shows!("n←1\n:Namespace a\nn←2\n∇Bump\nn+←1\nmade←n\n∇\n:EndNamespace\na.Bump\na.n+←10\nn,a.n,a.made" => "1 13 3");
    shows!(":Namespace a\n:EndNamespace\nset←{a.v←⍵}\n_←set 4\na.v" => "4");
    shows!(":Namespace a\nf←{⍵+#.k}\n:EndNamespace\nk←1\nx←a.f¨⍳40\nk←2\n(⊃x),a.f 1" => "2 3");
}

#[test]
fn each_namespace_has_its_own_settings() {
    shows!(":Namespace a\n⎕IO←0\nf←{⍳⍵}\nt←⍳∘≢\nv←⍳2\n:EndNamespace\n(a.f 2),(a.t'ab'),a.v,⍳2" => "0 1 0 1 0 1 1 2");
    shows!(":Namespace a\n⎕IO←0\nvia←{(⍳1),⍺⍺ ⍵}\n:EndNamespace\n⍳a.via 2" => "0 1 2");
    shows!(":Namespace a\nf←{⍳⍵}\n:EndNamespace\n{⎕IO←0 ⋄ (a.f ⍵),⍳⍵}2" => "1 2 0 1");
    shows!(":Namespace a\n⎕ML←3\nf←{↑⍵}\n:EndNamespace\n(a.f 5 6),↑5 6" => "5 5 6");
    shows!("⎕IO←0\n:Namespace a\nf←{⍳⍵}\n:EndNamespace\na.f 2" => "0 1");
}

#[test]
fn namespaces_that_nothing_refers_to_only_wrap() {
    shows!("n←1\n:Namespace a\n⎕IO←0\nn←2\nf←{⍳⍵}\n:EndNamespace\n(f n),⍳3" => "0 1 0 1 2");
    shows!(":Namespace f\nf←+\n:EndNamespace\n:Namespace b\ng←{f/⍵}\n:EndNamespace\ng 1 2" => "3");
}
