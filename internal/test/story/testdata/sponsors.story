# Accounts that HR has nobody for.

== A made account goes after its last day, and that is no employee's leave
onboard 1 Zoe Weber zoe@a.example
sponsor Cleo Marsh cleo@b.example by=zoe@a.example until=2027-03-03
sponsor Cleo Marsh cleo@b.example by=zoe@a.example until=2027-03-03
> account cleo@b.example: Cleo Marsh; of sponsored:22eda44d3232
> account zoe@a.example: Zoe Weber; of 1
> sponsorship sponsored:22eda44d3232: made, active; zoe@a.example (person 1), until 2027-03-03
> due for sponsored:22eda44d3232: offboard at 2027-03-04 00:00:00Z
until 2027-03-03 23:59
> account cleo@b.example: Cleo Marsh; of sponsored:22eda44d3232
> account zoe@a.example: Zoe Weber; of 1
> sponsorship sponsored:22eda44d3232: made, active; zoe@a.example (person 1), until 2027-03-03
> due for sponsored:22eda44d3232: offboard at 2027-03-04 00:00:00Z
wait 2m
> account zoe@a.example: Zoe Weber; of 1
leavers
> leavers: none

== Extending moves the end, and makes a deleted account again
onboard 1 Zoe Weber zoe@a.example
sponsor Cleo Marsh cleo@b.example by=zoe@a.example until=2027-03-01
extend cleo@b.example until=2027-03-02
wait 1d
> account cleo@b.example: Cleo Marsh; of sponsored:22eda44d3232
> account zoe@a.example: Zoe Weber; of 1
> sponsorship sponsored:22eda44d3232: made, active; zoe@a.example (person 1), until 2027-03-02
> due for sponsored:22eda44d3232: offboard at 2027-03-03 00:00:00Z
wait 1d
> account zoe@a.example: Zoe Weber; of 1
extend cleo@b.example until=2027-03-31
> account cleo@b.example: Cleo Marsh; of sponsored:22eda44d3232, made again
> account zoe@a.example: Zoe Weber; of 1
> sponsorship sponsored:22eda44d3232: made, active; zoe@a.example (person 1), until 2027-03-31
> due for sponsored:22eda44d3232: offboard at 2027-04-01 00:00:00Z

== The end of a made account meets the removal limit, and a pause
set RemovalLimit 0
onboard 1 Zoe Weber zoe@a.example
sponsor Cleo Marsh cleo@b.example by=zoe@a.example until=2027-03-01
pause
wait 1d
> account cleo@b.example: Cleo Marsh; of sponsored:22eda44d3232
> account zoe@a.example: Zoe Weber; of 1
> sponsorship sponsored:22eda44d3232: made, ended; zoe@a.example (person 1), until 2027-03-01
> paused for sponsored:22eda44d3232: offboard
resume
> account cleo@b.example: Cleo Marsh; of sponsored:22eda44d3232
> account zoe@a.example: Zoe Weber; of 1
> review of sponsored:22eda44d3232, removal_limit: delete cleo@b.example
> sponsorship sponsored:22eda44d3232: made, ended; zoe@a.example (person 1), until 2027-03-01
extend cleo@b.example until=2027-03-31
> account cleo@b.example: Cleo Marsh; of sponsored:22eda44d3232
> account zoe@a.example: Zoe Weber; of 1
> sponsorship sponsored:22eda44d3232: made, active; zoe@a.example (person 1), until 2027-03-31
> due for sponsored:22eda44d3232: offboard at 2027-04-01 00:00:00Z

== The end of a taken account is a review, which extending ends
onboard 1 Zoe Weber zoe@a.example
account kiosk Lobby Kiosk
sponsor account=kiosk by=zoe@a.example until=2027-03-01
wait 3d
> account kiosk: Lobby Kiosk; of sponsored:old kiosk
> account zoe@a.example: Zoe Weber; of 1
> review of sponsored:old kiosk, sponsorship: delete kiosk
>   The sponsorship by zoe@a.example (person 1) ended with 2027-03-01, and the account was not made for it. To keep the account, run 'helixprov sponsor extend sponsored:old kiosk --until DATE'.
> sponsorship sponsored:old kiosk: taken, ended; zoe@a.example (person 1), until 2027-03-01
extend kiosk until=2027-03-05
> account kiosk: Lobby Kiosk; of sponsored:old kiosk
> account zoe@a.example: Zoe Weber; of 1
> sponsorship sponsored:old kiosk: taken, active; zoe@a.example (person 1), until 2027-03-05
> due for sponsored:old kiosk: offboard at 2027-03-06 00:00:00Z
wait 2d
approve
> account zoe@a.example: Zoe Weber; of 1
check extend kiosk until=2027-03-31
> refused: the account of sponsored:old kiosk (kiosk) was deleted or unlinked, and is not made again; 'helixprov sponsor add' begins anew

== A taken account that is kept has nobody who answers for it
onboard 1 Zoe Weber zoe@a.example
account kiosk Lobby Kiosk
sponsor account=kiosk by=zoe@a.example until=2027-03-01
wait 1d
reject
wait 3d
> account kiosk: Lobby Kiosk; of sponsored:old kiosk
> account zoe@a.example: Zoe Weber; of 1
> sponsorship sponsored:old kiosk: taken, ended; zoe@a.example (person 1), until 2027-03-01
> finding on sponsored:old kiosk: nobody answers for it, since its sponsorship has ended, and an operator kept it
extend kiosk until=2027-03-31
> account kiosk: Lobby Kiosk; of sponsored:old kiosk
> account zoe@a.example: Zoe Weber; of 1
> sponsorship sponsored:old kiosk: taken, active; zoe@a.example (person 1), until 2027-03-31
> due for sponsored:old kiosk: offboard at 2027-04-01 00:00:00Z

== No approval ahead spares a taken account its review
onboard 1 Zoe Weber zoe@a.example
account kiosk Lobby Kiosk
sponsor account=kiosk by=zoe@a.example until=2027-03-01
approve-ahead kiosk
wait 1d
> account kiosk: Lobby Kiosk; of sponsored:old kiosk
> account zoe@a.example: Zoe Weber; of 1
> review of sponsored:old kiosk, sponsorship: delete kiosk
>   The sponsorship by zoe@a.example (person 1) ended with 2027-03-01, and the account was not made for it. To keep the account, run 'helixprov sponsor extend sponsored:old kiosk --until DATE'.
> sponsorship sponsored:old kiosk: taken, ended; zoe@a.example (person 1), until 2027-03-01

== An account that is found counts as taken, and keeps its name
onboard 1 Zoe Weber zoe@a.example
account cmarsh Cleo Marsh-Lind cleo@b.example
sponsor Cleo Marsh cleo@b.example by=zoe@a.example until=2027-03-01
> account cmarsh: Cleo Marsh-Lind, cleo@b.example; of sponsored:22eda44d3232
> account zoe@a.example: Zoe Weber; of 1
> sponsorship sponsored:22eda44d3232: taken, active; zoe@a.example (person 1), until 2027-03-01
> due for sponsored:22eda44d3232: offboard at 2027-03-02 00:00:00Z
wait 1d
> account cmarsh: Cleo Marsh-Lind, cleo@b.example; of sponsored:22eda44d3232
> account zoe@a.example: Zoe Weber; of 1
> review of sponsored:22eda44d3232, sponsorship: delete cmarsh
>   The sponsorship by zoe@a.example (person 1) ended with 2027-03-01, and the account was not made for it. To keep the account, run 'helixprov sponsor extend sponsored:22eda44d3232 --until DATE'.
> sponsorship sponsored:22eda44d3232: taken, ended; zoe@a.example (person 1), until 2027-03-01

== So does one that is linked after a review
onboard 1 Zoe Weber zoe@a.example
account temp7 Temp Seven cleo@b.example
sponsor Cleo Marsh cleo@b.example by=zoe@a.example until=2027-03-01
> account temp7: Temp Seven, cleo@b.example; unlinked
> account zoe@a.example: Zoe Weber; of 1
> review of sponsored:22eda44d3232, weak_match: link temp7
>   The account has their address, but not their name.
> sponsorship sponsored:22eda44d3232: made, no_account_yet; zoe@a.example (person 1), until 2027-03-01
> due for sponsored:22eda44d3232: offboard at 2027-03-02 00:00:00Z
approve
wait 1d
> account temp7: Temp Seven, cleo@b.example; of sponsored:22eda44d3232
> account zoe@a.example: Zoe Weber; of 1
> review of sponsored:22eda44d3232, sponsorship: delete temp7
>   The sponsorship by zoe@a.example (person 1) ended with 2027-03-01, and the account was not made for it. To keep the account, run 'helixprov sponsor extend sponsored:22eda44d3232 --until DATE'.
> sponsorship sponsored:22eda44d3232: taken, ended; zoe@a.example (person 1), until 2027-03-01

== A sponsor's leave opens a review at once, and its cancel ends it
onboard 1 Zoe Weber zoe@a.example
account kiosk Lobby Kiosk
sponsor account=kiosk by=zoe@a.example
offboard 1
> account kiosk: Lobby Kiosk; of sponsored:old kiosk
> review of sponsored:old kiosk, sponsorship: delete kiosk
>   The sponsor, zoe@a.example (person 1), has left. To keep the account, run 'helixprov sponsor extend sponsored:old kiosk --sponsor ADDRESS'.
> sponsorship sponsored:old kiosk: taken, sponsor_left; zoe@a.example (person 1), who has left, with no end
cancel 1
> account kiosk: Lobby Kiosk; of sponsored:old kiosk
> account zoe@a.example: Zoe Weber; of 1, made again
> sponsorship sponsored:old kiosk: taken, active; zoe@a.example (person 1), with no end

== A scheduled leave opens it on time, and approving deletes the account
onboard 1 Zoe Weber zoe@a.example
sponsor Cleo Marsh cleo@b.example by=zoe@a.example until=2027-06-30
offboard 1 on=2027-03-02
until 2027-03-02 23:59
> account cleo@b.example: Cleo Marsh; of sponsored:22eda44d3232
> account zoe@a.example: Zoe Weber; of 1
> due for 1: offboard at 2027-03-03 00:00:00Z
> sponsorship sponsored:22eda44d3232: made, active; zoe@a.example (person 1), until 2027-06-30
> due for sponsored:22eda44d3232: offboard at 2027-07-01 00:00:00Z
wait 2m
> account cleo@b.example: Cleo Marsh; of sponsored:22eda44d3232
> review of sponsored:22eda44d3232, sponsorship: delete cleo@b.example
>   The sponsor, zoe@a.example (person 1), has left. To keep the account, run 'helixprov sponsor extend sponsored:22eda44d3232 --sponsor ADDRESS'.
> sponsorship sponsored:22eda44d3232: made, sponsor_left; zoe@a.example (person 1), who has left, until 2027-06-30
> due for sponsored:22eda44d3232: offboard at 2027-07-01 00:00:00Z
approve
> no account

== Rejecting keeps the account, which then needs a new sponsor
onboard 1 Zoe Weber zoe@a.example
onboard 2 Ben Kato ben@a.example
account kiosk Lobby Kiosk
sponsor account=kiosk by=zoe@a.example
dismiss 1
reject
wait 3d
> account ben@a.example: Ben Kato; of 2
> account kiosk: Lobby Kiosk; of sponsored:old kiosk
> sponsorship sponsored:old kiosk: taken, sponsor_left; zoe@a.example (person 1), who has left, with no end
> finding on sponsored:old kiosk: nobody answers for it, since its sponsor has left, and an operator kept it
check extend kiosk until=2027-06-30
> refused: the sponsor 1 (Zoe Weber) has left; name another with --sponsor
extend kiosk by=ben@a.example
> account ben@a.example: Ben Kato; of 2
> account kiosk: Lobby Kiosk; of sponsored:old kiosk
> sponsorship sponsored:old kiosk: taken, active; ben@a.example (person 2), with no end
offboard 2
> account kiosk: Lobby Kiosk; of sponsored:old kiosk
> review of sponsored:old kiosk, sponsorship: delete kiosk
>   The sponsor, ben@a.example (person 2), has left. To keep the account, run 'helixprov sponsor extend sponsored:old kiosk --sponsor ADDRESS'.
> sponsorship sponsored:old kiosk: taken, sponsor_left; ben@a.example (person 2), who has left, with no end

== A made account's last day comes while its sponsor's review is open
onboard 1 Zoe Weber zoe@a.example
sponsor Cleo Marsh cleo@b.example by=zoe@a.example until=2027-03-02
offboard 1
wait 2d
> no account

== A sponsor who marries, or leaves the scope, is still the sponsor
set Scope department == "IT"
roster
  1,Zoe,Weber,zoe@a.example,IT,2020-01-06,
account kiosk Lobby Kiosk
sponsor account=kiosk by=zoe@a.example
roster
  1,Zoe,Lind,zoe.lind@a.example,IT,2020-01-06,
settle
roster
  1,Zoe,Lind,zoe.lind@a.example,Sales,2020-01-06,
wait 2d
> account kiosk: Lobby Kiosk; of sponsored:old kiosk
> sponsorship sponsored:old kiosk: taken, active; zoe.lind@a.example (person 1), with no end

== A sponsorship follows its sponsor to a new id
onboard 1 Zoe Weber zoe@a.example
account kiosk Lobby Kiosk
sponsor account=kiosk by=zoe@a.example
scim s1 active Zoe Weber zoe@a.example
approve
> account kiosk: Lobby Kiosk; of sponsored:old kiosk
> account zoe@a.example: Zoe Weber; of s1
> sponsorship sponsored:old kiosk: taken, active; zoe@a.example (person s1), with no end
scim s1 inactive
> account kiosk: Lobby Kiosk; of sponsored:old kiosk
> account zoe@a.example: Zoe Weber; of s1
> due for s1: offboard at 2027-03-04 09:00:00Z
> review of sponsored:old kiosk, sponsorship: delete kiosk
>   The sponsor, zoe@a.example (person s1), has left. To keep the account, run 'helixprov sponsor extend sponsored:old kiosk --sponsor ADDRESS'.
> sponsorship sponsored:old kiosk: taken, sponsor_left; zoe@a.example (person s1), who has left, with no end

== A contractor who is hired keeps the account, and the sponsorship's end does not go along
onboard 1 Zoe Weber zoe@a.example
sponsor Cleo Marsh cleo@b.example by=zoe@a.example until=2027-03-03
settle
onboard 7 Cleo Marsh cleo@b.example
> account cleo@b.example: Cleo Marsh; of sponsored:22eda44d3232
> account zoe@a.example: Zoe Weber; of 1
> review of 7, handover: take cleo@b.example over from person sponsored:22eda44d3232
>   Person sponsored:22eda44d3232 has their name and their address, so they may be one person.
> sponsorship sponsored:22eda44d3232: made, active; zoe@a.example (person 1), until 2027-03-03
> due for sponsored:22eda44d3232: offboard at 2027-03-04 00:00:00Z
approve
offboard 1
wait 4d
> account cleo@b.example: Cleo Marsh; of 7
check extend cleo@b.example until=2027-06-30
> refused: sponsored:22eda44d3232 (Cleo Marsh) is no longer sponsored, and goes by the id 7

== So does one whose account was taken, which then follows HR's details
onboard 1 Zoe Weber zoe@a.example
account cmarsh Cleo Marsh cleo@b.example
sponsor account=cmarsh by=zoe@a.example until=2027-03-03
onboard 7 Cleo Marsh-Lind cleo@b.example
approve
wait 4d
> account cmarsh: Cleo Marsh-Lind, cleo@b.example; of 7
> account zoe@a.example: Zoe Weber; of 1

== A contractor who starts as an employee days after the last day is asked about
onboard 1 Zoe Weber zoe@a.example
sponsor Cleo Marsh cleo@b.example by=zoe@a.example until=2027-03-02
onboard 7 Cleo Marsh cleo@b.example on=2027-03-05
wait 2d
> account cleo@b.example: Cleo Marsh; of sponsored:22eda44d3232
> account zoe@a.example: Zoe Weber; of 1
> due for 7: onboard at 2027-03-05 00:00:00Z
> review of sponsored:22eda44d3232, doubtful_record: delete cleo@b.example
>   This id ends, and person 7 seems to be the same. If so, keep the account and its roles: approve their handover, or run 'helixprov link 7 cleo@b.example'.
> sponsorship sponsored:22eda44d3232: made, ended; zoe@a.example (person 1), until 2027-03-02

== Unlinking a taken account ends its sponsorship and its review
onboard 1 Zoe Weber zoe@a.example
account kiosk Lobby Kiosk
sponsor account=kiosk by=zoe@a.example
offboard 1
unlink kiosk kiosk
> account kiosk: Lobby Kiosk; unlinked

== What cannot be sponsored, and by whom
onboard 1 Zoe Weber zoe@a.example
onboard 2 Ben Kato ben@a.example
onboard 3 Ida Roth ida@a.example on=2027-04-01
onboard 4 Max Gone max@a.example
onboard 5 Lea Soon lea@a.example
account kiosk Lobby Kiosk
account zoe2 Zoe Weber zoe@a.example
account robot type=API
offboard 4
offboard 5 on=2027-03-31
sponsor Cleo Marsh cleo@b.example by=zoe@a.example until=2027-06-30
settle
check sponsor Dan Fox dan@b.example by=zoe@a.example until=2027-02-28
check sponsor Dan Fox dan@b.example by=zoe@a.example until=2027-02-30
check sponsor Dan Fox dan@b.example by=zoe@b.example until=2027-06-30
check sponsor Dan Fox dan@b.example by=max@a.example until=2027-06-30
check sponsor Dan Fox dan@b.example by=ida@a.example until=2027-06-30
check sponsor Dan Fox dan@b.example by=cleo@b.example until=2027-06-30
check sponsor Zoe Weber ZOE@a.example by=zoe@a.example until=2027-06-30
check sponsor Ben Kato ben@a.example by=zoe@a.example until=2027-06-30
check sponsor Ida Roth ida@a.example by=zoe@a.example until=2027-06-30
check sponsor Cleo Marsh cleo@b.example by=ben@a.example until=2027-06-30
check sponsor account=cleo@b.example by=ben@a.example
check sponsor account=ben@a.example by=zoe@a.example
check sponsor account=zoe2 by=zoe@a.example
check sponsor account=zoe2 by=ben@a.example
check sponsor account=robot by=ben@a.example
check extend ben@a.example until=2027-06-30
check sponsor Max Gone max@a.example by=1 until=2027-03-01
check sponsor account=kiosk by=lea@a.example
> refused: must be today or later, and 2027-02-28 is over in UTC
> refused: must be a date such as 2027-03-31, and is "2027-02-30"
> refused: the sponsor is unknown: no employee in the ledger has the address "zoe@b.example"; did you mean zoe@a.example (Zoe Weber)?
> refused: the sponsor 4 (Max Gone) has left
> refused: the sponsor 3 (Ida Roth) has not started yet
> refused: the sponsor sponsored:22eda44d3232 (Cleo Marsh) is no employee
> refused: nobody can sponsor themselves
> refused: ben@a.example is the address of the employee 2 (Ben Kato), whose account comes from HR
> refused: ida@a.example is the address of the employee 3 (Ida Roth), whose account comes from HR
> refused: cleo@b.example is sponsored already, by zoe@a.example (person 1); 'helixprov sponsor extend sponsored:22eda44d3232' changes the date or the sponsor
> refused: cleo@b.example is sponsored already, by zoe@a.example (person 1); 'helixprov sponsor extend sponsored:22eda44d3232' changes the date or the sponsor
> refused: ben@a.example is linked to 2 (Ben Kato); only an account that is nobody's can be sponsored
> refused: zoe2 has the sponsor's name and address, and nobody can sponsor themselves; 'helixprov link' makes it theirs
> refused: zoe2 has the name and the address of the employee 1 (Zoe Weber); 'helixprov link' makes it theirs
> refused: robot is an access key, which is never linked or deleted
> refused: nothing is sponsored with the login, address or id "ben@a.example"; see 'helixprov sponsor list --all'
> accepted
> accepted; the sponsor's last day is 2027-03-31, after which a review opens

== A dismissed employee does not come back as a contractor without a review
onboard 1 Zoe Weber zoe@a.example
onboard 2 Ben Kato ben@a.example
dismiss 2
sponsor Ben Kato ben@a.example by=zoe@a.example until=2027-06-30
> account zoe@a.example: Zoe Weber; of 1
> review of sponsored:ba6b87bec3ca, handover: take them for person 2, who has left; they get no account
>   Person 2 was dismissed, and has their name and their address.
> sponsorship sponsored:ba6b87bec3ca: made, no_account_yet; zoe@a.example (person 1), until 2027-06-30
> due for sponsored:ba6b87bec3ca: offboard at 2027-07-01 00:00:00Z

== An account that is dismissed as nobody's makes no leaver, and stands in no newcomer's way
set RemovalLimit 0
account old Dan Fox dan@a.example
account dfox Dan Fox d.fox@a.example
pause
dismiss-account old
> account dfox: Dan Fox, d.fox@a.example; unlinked
leavers
> leavers: none
resume
onboard 8 Dan Fox dan@a.example
> account dan@a.example: Dan Fox; of 8
> account dfox: Dan Fox, d.fox@a.example; unlinked

== A newcomer waits for such a deletion, and is not asked to take the account over
account dan@a.example Dan Fox dan@a.example
dismiss-account dan@a.example
onboard 8 Dan Fox dan@a.example
> account dan@a.example: Dan Fox; of 8

== A stranger's row under the sponsor's id gives neither an address nor a last day
roster
  1,Ines,Faber,ines@a.example,IT,2020-01-06,
settle
roster
  1,Cora,Yilmaz,cora@sub.example,IT,2020-01-06,2027-03-03
reject
check sponsor Cleo Marsh cleo@b.example by=cora@sub.example until=2027-06-30
> refused: the sponsor is unknown: no employee in the ledger has the address "cora@sub.example"
sponsor Cleo Marsh cleo@b.example by=1 until=2027-06-30
wait 4d
> account cleo@b.example: Cleo Marsh; of sponsored:22eda44d3232
> account ines@a.example: Ines Faber; of 1
> review of 1, identity_change: delete ines@a.example
>   The departure has this person's id, but other details (Cora Yilmaz, cora@sub.example), so it may be someone else's.
> sponsorship sponsored:22eda44d3232: made, active; ines@a.example (person 1), until 2027-06-30
> due for sponsored:22eda44d3232: offboard at 2027-07-01 00:00:00Z
# The leave was hers after all.
approve 1
wait 2h
> account cleo@b.example: Cleo Marsh; of sponsored:22eda44d3232
> review of sponsored:22eda44d3232, sponsorship: delete cleo@b.example
>   The sponsor, ines@a.example (person 1), has left. To keep the account, run 'helixprov sponsor extend sponsored:22eda44d3232 --sponsor ADDRESS'.
> sponsorship sponsored:22eda44d3232: made, sponsor_left; ines@a.example (person 1), who has left, until 2027-06-30
> due for sponsored:22eda44d3232: offboard at 2027-07-01 00:00:00Z
