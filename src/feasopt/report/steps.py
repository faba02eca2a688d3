from feasopt.analysis import collect
def collect_batches(plan, batches, path):
    collect.write_csv(collect.runs(plan, batches), path)
