⎕CY'circle.apl'
