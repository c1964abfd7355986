'café'
