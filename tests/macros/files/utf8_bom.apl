#!/usr/bin/env dyalogscript
:Namespace saved
	⍝ Doubles.
	double←{
		⍵ × 2
	}
:EndNamespace
