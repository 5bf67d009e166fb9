# A certification's removal of one account.

== Only the named account goes, and its holder is no leaver
truth 1 works
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
account zoe-admin Zoe Weber of=1
link 1 zoe-admin also
certify zoe@a.example
> account zoe-admin: Zoe Weber; of 1, further
> certification Q1: deleted zoe@a.example
leavers
why 1
> leavers: none
> Zoe Weber has only the further account zoe-admin: the certification Q1 removed zoe@a.example on 1 March 2027, as kim decided.
conclude

== A further account goes alone, and the ordinary one is still kept up
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
account zoe-admin Zoe Weber of=1
link 1 zoe-admin also
certify zoe-admin
update 1 Zoe Lind
> account zoe@a.example: Zoe Lind; of 1
> certification Q1: deleted zoe-admin

== An account that is nobody's goes, and comes back as nobody's
account kiosk Front Desk
pause
certify kiosk
why kiosk
> Front Desk still has the account kiosk: the certification Q1 removes it, as kim decided; that waits because an operator has paused all changes.
resume
> certification Q1: deleted kiosk
restore kiosk
> account kiosk: Front Desk; unlinked, made again
> certification Q1: deleted kiosk

== A sponsored account goes, and only a new sponsorship makes another
onboard 1 Zoe Weber zoe@a.example
sponsor Cleo Marsh cleo@b.example by=zoe@a.example until=2027-03-31
certify cleo@b.example
wait 2d
> account zoe@a.example: Zoe Weber; of 1
> certification Q1: deleted cleo@b.example
> due for sponsored:22eda44d3232: offboard at 2027-04-01 00:00:00Z
check extend cleo@b.example until=2027-06-30
> refused: the account of sponsored:22eda44d3232 (Cleo Marsh) was deleted or unlinked, and is not made again; 'helixprov sponsor add' begins anew
sponsor Cleo Marsh cleo@b.example by=zoe@a.example until=2027-03-31
> account cleo@b.example: Cleo Marsh; of sponsored:22eda44d3232
> account zoe@a.example: Zoe Weber; of 1
> certification Q1: deleted cleo@b.example
> sponsorship sponsored:22eda44d3232: made, active; zoe@a.example (person 1), until 2027-03-31
> due for sponsored:22eda44d3232: offboard at 2027-04-01 00:00:00Z

== A taken account goes with no review, and its sponsorship's end finds nothing to do
onboard 1 Zoe Weber zoe@a.example
account kiosk Front Desk
sponsor account=kiosk by=zoe@a.example until=2027-03-04
certify kiosk
wait 5d
> account zoe@a.example: Zoe Weber; of 1
> certification Q1: deleted kiosk

== Neither the delay nor the removal limit holds it
set RemovalDelayHours 24
set RemovalLimit 1
onboard 1 Zoe Weber zoe@a.example
account zoe-admin Zoe Weber of=1
link 1 zoe-admin also
certify zoe@a.example
meanwhile certify zoe-admin
> certification Q1: deleted zoe@a.example
> certification Q1: deleted zoe-admin

== Protection holds, and the refusal stands in the way of nothing
set ProtectedLogins zoe-admin,kiosk
onboard 1 Zoe Weber zoe@a.example
account zoe-admin Zoe Weber of=1
link 1 zoe-admin also
account kiosk Front Desk
certify kiosk
certify zoe-admin
update 1 Zoe Lind
> account kiosk: Front Desk; unlinked
> account zoe-admin: Zoe Weber; of 1, further
> account zoe@a.example: Zoe Lind; of 1
> certification Q1: refused zoe-admin, as protected
> certification Q1: refused kiosk, as protected

== Helix's refusal ends the order
onboard 1 Zoe Weber zoe@a.example
helix refuses
certify zoe@a.example
helix works
update 1 Zoe Lind
> account zoe@a.example: Zoe Lind; of 1
> certification Q1: refused zoe@a.example, as rejected

== An outage only puts it off
onboard 1 Zoe Weber zoe@a.example
helix down
certify zoe@a.example
helix works
wait 2h
> certification Q1: deleted zoe@a.example

== An account that has gone is reported, and not made again
onboard 1 Zoe Weber zoe@a.example
pause
certify zoe@a.example
delete-by-hand zoe@a.example
resume
wait 1h
onboard 1 Zoe Weber zoe@a.example
> certification Q1: vanished zoe@a.example

== An account that has changed hands is not deleted, but one whose holder has married is
onboard 1 Zoe Weber zoe@a.example
account zoe-admin Zoe Weber of=1
link 1 zoe-admin also
pause
certify zoe@a.example
certify zoe-admin
account zoe-admin Ben Kato
account zoe@a.example Zoe Lind lind@a.example
resume
> account zoe-admin: Ben Kato; of 1, further
> certification Q1: deleted zoe@a.example
> certification Q1: refused zoe-admin, as conflict

== An account that was unlinked meanwhile is not deleted
onboard 1 Zoe Weber zoe@a.example
pause
certify zoe@a.example
unlink 1 zoe@a.example
resume
> account zoe@a.example: Zoe Weber; unlinked

== A pause holds it, and a restoration calls it off
onboard 1 Zoe Weber zoe@a.example
account zoe-admin Zoe Weber of=1
link 1 zoe-admin also
pause
certify zoe@a.example
wait 2d
> account zoe-admin: Zoe Weber; of 1, further
> account zoe@a.example: Zoe Weber; of 1
> paused for 1: offboard
why 1
> Zoe Weber still has the account zoe@a.example: the certification Q1 removes it, as kim decided; that waits because an operator has paused all changes.
restore 1
resume
> account zoe-admin: Zoe Weber; of 1, further
> account zoe@a.example: Zoe Weber; of 1

== A restoration at any moment leaves them with both accounts
# It comes before the deletion, or after it.
onboard 1 Zoe Weber zoe@a.example
account zoe-admin Zoe Weber of=1
link 1 zoe-admin also
certify zoe-admin
meanwhile restore 1
> account zoe-admin: Zoe Weber; of 1, further
> account zoe@a.example: Zoe Weber; of 1
> or
> account zoe-admin: Zoe Weber; of 1, further, made again
> account zoe@a.example: Zoe Weber; of 1
> certification Q1: deleted zoe-admin
conclude

== No roster, repeated onboard or newer one makes the account again
truth 1 works
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
certify zoe@a.example
wait 1d
roster
  1,Zoe,Lind,zoe@a.example,IT,2015-07-11,
settle
again roster
onboard 1 Zoe Lind zoe@a.example on=2027-03-02
> certification Q1: deleted zoe@a.example
try onboard 1 Zoe Weber zoe@a.example
> 1: no_account; the certification Q1 removed the account; only a restore, a link or a rehire gives them another
conclude

== No read of HR does, with a new first day either
hr
  1 Zoe Weber zoe@a.example
read
certify zoe@a.example
read
hr
  1 Zoe Weber zoe@a.example start=2027-03-03
read 1
wait 3d
read
> certification Q1: deleted zoe@a.example

== No SCIM request does
scim s1 active Zoe Weber zoe@a.example
certify zoe@a.example
wait 1h
scim s1 active Zoe Lind zoe@a.example
settle
scim s1 inactive
wait 5d
scim s1 active
> certification Q1: deleted zoe@a.example
restore s1
> account zoe@a.example: Zoe Lind; of s1, made again
> certification Q1: deleted zoe@a.example

== Leaving the scope and coming back does not, with a new first day either
set Scope department == "IT"
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
certify zoe@a.example
wait 1d
roster
  1,Zoe,Weber,zoe@a.example,Sales,2015-07-11,
wait 1d
roster
  1,Zoe,Weber,zoe@a.example,IT,2027-03-03,
> certification Q1: deleted zoe@a.example

== Nor does entering the scope, for someone who was linked without an onboard
set Scope department == "IT"
account zweber Zoe Weber zoe@a.example
roster
  1,Zoe,Weber,zoe@a.example,Sales,2015-07-11,
certify zweber
wait 1d
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
> certification Q1: deleted zweber

== An account that is made by hand is theirs only by a link, which ends the bar
account zweber Zoe Weber zoe@a.example
update 1 Zoe Weber zoe@a.example
certify zweber
wait 2d
account zoe2 Zoe Weber zoe@a.example made=2027-03-03
update 1 Zoe Weber zoe@a.example
> account zoe2: Zoe Weber, zoe@a.example; unlinked
> certification Q1: deleted zweber
link 1 zoe2
delete-by-hand zoe2
wait 1h
onboard 1 Zoe Weber zoe@a.example
> account zoe2: Zoe Weber, zoe@a.example; of 1, made again
> certification Q1: deleted zweber

== A leave that is taken back does not
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
certify zoe@a.example
wait 1d
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2027-03-01
wait 1d
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
settle
onboard 1 Zoe Weber zoe@a.example
> certification Q1: deleted zoe@a.example

== A sender's replay of an earlier rehire does not
onboard 1 Zoe Weber zoe@a.example
certify zoe@a.example
wait 1d
request
  offboard 1 on=2019-05-31
  onboard 1 Zoe Weber zoe@a.example on=2020-01-06
> certification Q1: deleted zoe@a.example

== A later leave deletes their other accounts and makes them a leaver, and a rehire gets an account
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
account zoe-admin Zoe Weber of=1
link 1 zoe-admin also
certify zoe@a.example
wait 2d
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2027-03-02
> certification Q1: deleted zoe@a.example
leavers
why 1
> leavers: 1
> Zoe Weber has no account: they left on 2 March 2027, and the certification Q1 removed zoe@a.example on 1 March 2027, as kim decided.
wait 2d
roster
  1,Zoe,Weber,zoe@a.example,IT,2027-03-05,
> account zoe@a.example: Zoe Weber; of 1, made again
> certification Q1: deleted zoe@a.example

== So does a rehire for a fixed term that is yet to start
onboard 1 Zoe Weber zoe@a.example
certify zoe@a.example
wait 1d
offboard 1
wait 1d
onboard 1 Zoe Weber zoe@a.example on=2027-04-01
wait 1h
offboard 1 on=2027-09-30
until 2027-04-02 09:00
> account zoe@a.example: Zoe Weber; of 1, made again
> certification Q1: deleted zoe@a.example
> due for 1: offboard at 2027-10-01 00:00:00Z

== So does someone who is rehired outside the scope, and then enters it
set Scope department == "IT"
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
certify zoe@a.example
wait 2d
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2027-03-02
wait 2d
roster
  1,Zoe,Weber,zoe@a.example,Sales,2027-03-05,
wait 1d
roster
  1,Zoe,Weber,zoe@a.example,IT,2027-03-05,
> account zoe@a.example: Zoe Weber; of 1, made again
> certification Q1: deleted zoe@a.example

== A status that says they have gone is still asked about, for their further account
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
account zoe-admin Zoe Weber of=1
link 1 zoe-admin also
certify zoe@a.example
wait 1d
roster
  Employee ID,First Name,Last Name,Work Email,Department,Hire Date,Employment End Date,Status
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2098-12-31,Terminated
> account zoe-admin: Zoe Weber; of 1, further
> certification Q1: deleted zoe@a.example
> review of 1, doubtful_record: delete zoe-admin
>   The status is terminated, but HR gives 2098-12-31 as their last day, so they may have left already.
> due for 1: offboard at 2099-01-01 00:00:00Z
approve
> certification Q1: deleted zoe@a.example

== A restoration brings back all that one certification took, and nothing of an earlier one
onboard 1 Zoe Weber zoe@a.example
account zoe-admin Zoe Weber of=1
link 1 zoe-admin also
account zoe-db Zoe Weber
link 1 zoe-db also
certify zoe-db
wait 1d
certify zoe-admin Q2
certify zoe@a.example Q2
restore 1
settle
restore 1
> account zoe-admin: Zoe Weber; of 1, further, made again
> account zoe@a.example: Zoe Weber; of 1, made again
> certification Q1: deleted zoe-db
> certification Q2: deleted zoe-admin
> certification Q2: deleted zoe@a.example

== The ordinary account comes back when the history has expired
onboard 1 Zoe Weber zoe@a.example
certify zoe@a.example
restore 1 expired
> account zoe@a.example: Zoe Weber; of 1, made again
> certification Q1: deleted zoe@a.example

== Calling a removal off brings back nothing of an earlier certification
onboard 1 Zoe Weber zoe@a.example
account zoe-admin Zoe Weber of=1
link 1 zoe-admin also
certify zoe-admin
pause
certify zoe@a.example Q2
restore 1
restore 1
resume
> account zoe@a.example: Zoe Weber; of 1
> certification Q1: deleted zoe-admin

== Undoing a wrong leave does not bring back an account that a certification took
onboard 1 Zoe Weber zoe@a.example
account zoe-admin Zoe Weber of=1
link 1 zoe-admin also
certify zoe-admin
wait 1d
offboard 1
restore 1
restore 1
> account zoe@a.example: Zoe Weber; of 1, made again
> certification Q1: deleted zoe-admin
> finding on 1: restored, but HR says that they have left

== Nor does calling off one that is scheduled, or in a review
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
account zoe-admin Zoe Weber of=1
link 1 zoe-admin also
certify zoe-admin
wait 1d
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2027-03-31
restore 1
restore 1
> account zoe@a.example: Zoe Weber; of 1
> certification Q1: deleted zoe-admin
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2007-02-26
restore 1
> account zoe@a.example: Zoe Weber; of 1
> certification Q1: deleted zoe-admin
> finding on 1: restored, but HR says that they have left

== A leaver's account that a certification takes counts as theirs, and the others keep their delay
set RemovalDelayHours 24
onboard 1 Zoe Weber zoe@a.example
account zoe-admin Zoe Weber of=1
link 1 zoe-admin also
offboard 1
certify zoe@a.example
> account zoe-admin: Zoe Weber; of 1, further
> certification Q1: deleted zoe@a.example, a leaver's
> due for 1: offboard at 2027-03-02 09:00:00Z
wait 2d
> certification Q1: deleted zoe@a.example, a leaver's

== A stranger's leave that is in a review stays there for the further account
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
account zoe-admin Zoe Weber of=1
link 1 zoe-admin also
roster
  1,Quinn,Ivanova,quinn@b.example,IT,2023-02-01,2027-01-31
certify zoe@a.example
> account zoe-admin: Zoe Weber; of 1, further
> certification Q1: deleted zoe@a.example
> review of 1, identity_change: delete zoe-admin
>   The departure has this person's id, but other details (Quinn Ivanova, quinn@b.example), so it may be someone else's.
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
> account zoe-admin: Zoe Weber; of 1, further
> certification Q1: deleted zoe@a.example

== One that was rejected stays rejected
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
account zoe-admin Zoe Weber of=1
link 1 zoe-admin also
roster
  1,Quinn,Ivanova,quinn@b.example,IT,2023-02-01,2027-01-31
reject
certify zoe@a.example
wait 2d
> account zoe-admin: Zoe Weber; of 1, further
> certification Q1: deleted zoe@a.example
> finding on 1: an operator rejected the removal

== The review stays when a further account goes, or is refused
set ProtectedLogins zoe-db
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
account zoe-admin Zoe Weber of=1
link 1 zoe-admin also
account zoe-db Zoe Weber
link 1 zoe-db also
roster
  1,Quinn,Ivanova,quinn@b.example,IT,2023-02-01,2027-01-31
reject
certify zoe-db
certify zoe-admin
> account zoe-db: Zoe Weber; of 1, further
> account zoe@a.example: Zoe Weber; of 1
> certification Q1: refused zoe-db, as protected
> certification Q1: deleted zoe-admin
> finding on 1: an operator rejected the removal

== A stranger's leave that comes later is a review too, and one approval covers all accounts
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
account zoe-admin Zoe Weber of=1
link 1 zoe-admin also
account zoe-db Zoe Weber
link 1 zoe-db also
certify zoe@a.example
wait 1d
roster
  1,Quinn,Ivanova,quinn@b.example,IT,2023-02-01,2027-01-31
> account zoe-admin: Zoe Weber; of 1, further
> account zoe-db: Zoe Weber; of 1, further
> certification Q1: deleted zoe@a.example
> review of 1, identity_change: delete zoe-admin and zoe-db
>   The departure has this person's id, but other details (Quinn Ivanova, quinn@b.example), so it may be someone else's.
approve
> certification Q1: deleted zoe@a.example

== A review of a change stays when a further account goes
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
account zoe-admin Zoe Weber of=1
link 1 zoe-admin also
roster
  1,Piotr,Oneill,piotr@b.example,IT,2015-07-11,
reject
certify zoe-admin
> account zoe@a.example: Zoe Weber; of 1
> certification Q1: deleted zoe-admin
certify zoe@a.example
why 1
> Zoe Weber has no account: the certification Q1 removed zoe@a.example on 1 March 2027, as kim decided.

== A joiner waits for the removal of an account with their address
account old Zoe Weber zoe@a.example
certify old
onboard 1 Zoe Weber zoe@a.example
> account zoe@a.example: Zoe Weber; of 1
> certification Q1: deleted old

== A SCIM user with their name and address gets a review, and no account
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
certify zoe@a.example
wait 1d
scim s1 active Zoe Weber zoe@a.example
> certification Q1: deleted zoe@a.example
> review of s1, handover: take them for person 1, whose account a certification removed; they get no account
>   Person 1 lost their account in the certification Q1, and has their name and their address.
approve
> certification Q1: deleted zoe@a.example
restore s1
> account zoe@a.example: Zoe Weber; of s1, made again
> certification Q1: deleted zoe@a.example

== So does one who is deleted and created anew
scim s1 active Zoe Weber zoe@a.example
certify zoe@a.example
wait 1d
scim s1 deleted
scim s2 active Zoe Weber zoe@a.example
> certification Q1: deleted zoe@a.example
> review of s2, handover: take them for person s1, whose account a certification removed; they get no account
>   Person s1 lost their account in the certification Q1, and has their name and their address.
reject
> account zoe@a.example: Zoe Weber; of s2
> certification Q1: deleted zoe@a.example

== So does an id that has lost its zeros, and a leave under it does not pass their further account over
roster
  001,Zoe,Weber,zoe@a.example,IT,2015-07-11,
account zoe-admin Zoe Weber of=1
link 001 zoe-admin also
certify zoe@a.example
wait 1d
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
> account zoe-admin: Zoe Weber; of 001, further
> certification Q1: deleted zoe@a.example
> review of 1, handover: take them for person 001, whose account a certification removed; they get no account
>   These ids differ from known ones only in leading zeros, which a spreadsheet drops. If the file was damaged, reject this, and send it again with its ids as text.
approve
wait 1d
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2027-03-02
> account zoe-admin: Zoe Weber; of 001, further
> certification Q1: deleted zoe@a.example
> review of 1, handover: take them for person 001, whose account a certification removed; they get no account
>   Person 001 has their name, and their id but for leading zeros, and still has zoe-admin, which this departure does not reach. If they are one person, run 'helixprov dismiss 001'.
dismiss 001
wait 2d
> certification Q1: deleted zoe@a.example

== Someone who has left since is hired under a new id with no review
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
certify zoe@a.example
wait 2d
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2027-03-02
wait 2d
roster
  7,Zoe,Weber,zoe@a.example,IT,2027-03-05,
> account zoe@a.example: Zoe Weber; of 7
> certification Q1: deleted zoe@a.example
