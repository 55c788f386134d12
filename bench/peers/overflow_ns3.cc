// The model of testdata/scenarios/bench.yaml on the ns-3 event scheduler.
// Needs Debian's libns3-dev: g++ -O2 -std=c++17 overflow_ns3.cc -lns3-core -o overflow_ns3
// Usage: overflow_ns3 CALLS
#include <cstdio>
#include <cstdlib>
#include <ns3/core-module.h>
using namespace ns3;

constexpr double kRate = 600 / 3600.0, kTalk = 120, kAnswer = 3, kPhase2 = 8;
constexpr int kTrunks[] = {24, 10};
static int busy[2];
static long left, blocked, phase2;
static Ptr<ExponentialRandomVariable> rng;

static Time Exp(double mean) { return Seconds(rng->GetValue(mean, 0)); }
static void Locate() { phase2++; }
static void Release(int group, EventId fix) { busy[group]--; fix.Cancel(); }
static void Answer(int group, EventId fix) { Simulator::Schedule(Exp(kTalk), &Release, group, fix); }

static void Arrive() {
  if (--left > 0) Simulator::Schedule(Exp(1 / kRate), &Arrive);
  for (int group : {0, 1}) {
    if (busy[group] == kTrunks[group]) continue;
    busy[group]++;
    Simulator::Schedule(Seconds(kAnswer), &Answer, group, Simulator::Schedule(Exp(kPhase2), &Locate));
    return;
  }
  blocked++;
}

int main(int, char** argv) {
  const long calls = left = std::atol(argv[1]);
  Simulator::SetScheduler(ObjectFactory("ns3::PriorityQueueScheduler"));
  rng = CreateObject<ExponentialRandomVariable>();
  Simulator::ScheduleNow(&Arrive);
  Simulator::Run();
  Simulator::Destroy();
  std::printf("blocking %.6f phase2 %.4f\n", double(blocked) / calls, double(phase2) / calls);
}
