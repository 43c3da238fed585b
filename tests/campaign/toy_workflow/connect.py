from skyrmegraph.campaign.job import run

run(lambda job: job.write("edges", [{"source": "7a", "target": "7b"}]))
