⍝ The arithmetic mean of the major cells.
mean←+⌿÷≢

⍝ The standard deviation of a population.
deviation←{(mean(⍵-mean ⍵)*2)*0.5}

⍝ The middle number, or the mean of the two in the middle.
median←{
    sorted←⍵[⍋⍵]
    mean sorted[⌈0.5×0 1+≢⍵]
}

⍝ The least, median, mean, greatest and deviation.
summary←⌊/,median,mean,⌈/,deviation
